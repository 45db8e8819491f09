// The exported functions for the type RING, over its RING_take_factor and RING_take_gcd.

EXPORTED int OF_RING(factor)(OF_RING(factor_t) f, const OF_RING(t) A, const OF_RING(ctx_t) ctx) {
    TAKE_OR_HAND_ON(FACTOR, OF_RING(take_factor)(flint, FACTOR, f, A, ctx),
                    OF_RING(factor), f, A, ctx);
}

EXPORTED int OF_RING(factor_squarefree)(OF_RING(factor_t) f, const OF_RING(t) A,
                                        const OF_RING(ctx_t) ctx) {
    TAKE_OR_HAND_ON(SQUAREFREE, OF_RING(take_factor)(flint, SQUAREFREE, f, A, ctx),
                    OF_RING(factor_squarefree), f, A, ctx);
}

EXPORTED int OF_RING(gcd)(OF_RING(t) G, const OF_RING(t) A, const OF_RING(t) B,
                          const OF_RING(ctx_t) ctx) {
    OF_RING(struct) *const outs[3] = {G};
    TAKE_OR_HAND_ON(GCD, OF_RING(take_gcd)(flint, GCD, outs, A, B, ctx),
                    OF_RING(gcd), G, A, B, ctx);
}

EXPORTED int OF_RING(gcd_cofactors)(OF_RING(t) G, OF_RING(t) Abar, OF_RING(t) Bbar,
                                    const OF_RING(t) A, const OF_RING(t) B,
                                    const OF_RING(ctx_t) ctx) {
    OF_RING(struct) *const outs[3] = {G, Abar, Bbar};
    TAKE_OR_HAND_ON(GCD_WITH_COFACTORS,
                    OF_RING(take_gcd)(flint, GCD_WITH_COFACTORS, outs, A, B, ctx),
                    OF_RING(gcd_cofactors), G, Abar, Bbar, A, B, ctx);
}

#undef RING
