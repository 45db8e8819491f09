// The comparisons of compare.c, for the type RING.

// Whether two lists have the same powers, in any order.
static bool OF_RING(same_list)(OF_RING(factor_t) f, OF_RING(factor_t) g,
                               const OF_RING(ctx_t) ctx) {
    OF_RING(factor_sort)(f, ctx);
    OF_RING(factor_sort)(g, ctx);
    if (f->num != g->num || !SAME_CONSTANT(f, g)) return false;
    for (slong i = 0; i < f->num; i++)
        if (!OF_RING(is_canonical)(f->poly + i, ctx) || !fmpz_equal(f->exp + i, g->exp + i) ||
            !OF_RING(equal)(f->poly + i, g->poly + i, ctx))
            return false;
    return true;
}

// FLINT leaves open how far a squarefree decomposition splits. This joins equal multiplicities.
static void OF_RING(join)(OF_RING(factor_t) f, const OF_RING(ctx_t) ctx) {
    for (slong i = 0; i < f->num; i++) {
        for (slong j = f->num - 1; j > i; j--) {
            if (!fmpz_equal(f->exp + i, f->exp + j)) continue;
            OF_RING(mul)(f->poly + i, f->poly + i, f->poly + j, ctx);
            OF_RING(swap)(f->poly + j, f->poly + --f->num, ctx);
            fmpz_swap(f->exp + j, f->exp + f->num);
        }
    }
}

static void OF_RING(compare_factors)(const OF_RING(t) a, const OF_RING(ctx_t) ctx) {
    OF_RING(factor_t) ours, theirs;
    OF_RING(t) content;
    OF_RING(init)(content, ctx);
    OF_RING(factor_init)(ours, ctx);
    OF_RING(factor_init)(theirs, ctx);
    CHECK(ADAPTED(factor)(ours, a, ctx) && OF_RING(factor)(theirs, a, ctx));
    CHECK(OF_RING(same_list)(ours, theirs, ctx));

    CHECK(ADAPTED(factor_squarefree)(ours, a, ctx));
    CHECK(OF_RING(factor_squarefree)(theirs, a, ctx));
    for (slong i = 0; i < ours->num; i++) {
        for (slong variable = 0; variable < OF_RING(ctx_nvars)(ctx); variable++) {
            if (OF_RING(degree_si)(ours->poly + i, variable, ctx) == 0) continue;
            CHECK(OF_RING(content_vars)(content, ours->poly + i, &variable, 1, ctx));
            CHECK(OF_RING(is_one)(content, ctx));
        }
    }
    OF_RING(join)(ours, ctx);
    OF_RING(join)(theirs, ctx);
    CHECK(OF_RING(same_list)(ours, theirs, ctx));
    OF_RING(factor_clear)(ours, ctx);
    OF_RING(factor_clear)(theirs, ctx);
    OF_RING(clear)(content, ctx);
}

static void OF_RING(compare_gcds)(const OF_RING(t) a, const OF_RING(t) b,
                                  const OF_RING(ctx_t) ctx) {
    OF_RING(struct) ours[5], theirs[3];
    for (int i = 0; i < 8; i++) OF_RING(init)(i < 5 ? ours + i : theirs + i - 5, ctx);
    CHECK(OF_RING(gcd_cofactors)(theirs, theirs + 1, theirs + 2, a, b, ctx));
    for (int results = 1; results <= 3; results += 2) {
        // The first three are outputs too.
        OF_RING(struct) *left = ours + below(5);
        OF_RING(struct) *right = ours + (left - ours + 1 + (slong)below(4)) % 5;
        OF_RING(set)(left, a, ctx);
        OF_RING(set)(right, b, ctx);
        CHECK(results == 1
                  ? ADAPTED(gcd)(ours, left, right, ctx)
                  : ADAPTED(gcd_cofactors)(ours, ours + 1, ours + 2, left, right, ctx));
        for (int i = 0; i < results; i++)
            CHECK(OF_RING(is_canonical)(ours + i, ctx) &&
                  OF_RING(equal)(ours + i, theirs + i, ctx));
    }
    for (int i = 0; i < 8; i++) OF_RING(clear)(i < 5 ? ours + i : theirs + i - 5, ctx);
}

static void OF_RING(compare_all)(long count) {
    for (input = 0; input < count; input++) {
        const slong variables = below(50) ? 1 + (slong)below(4) : 12 * (slong)below(2);
        const ordering_t order = (ordering_t)below(3);
        OF_RING(ctx_t) ctx;
        OF_RING(t) a, b, part;
        NEW_CONTEXT;
        OF_RING(init)(a, ctx), OF_RING(init)(b, ctx), OF_RING(init)(part, ctx);
        OF_RING(one)(a, ctx), OF_RING(one)(b, ctx);
        for (ulong parts = 1 + below(3), i = 0; i < parts; i++) {
            RANDOM(part, below(60) ? 1 + (slong)below(4) : 0, 2 + below(2));
            for (ulong power = below(5) ? 1 : 2; power > 0; power--) OF_RING(mul)(a, a, part, ctx);
            if (below(2)) RANDOM(part, 1 + (slong)below(4), 3);
            OF_RING(mul)(b, b, part, ctx);
        }
        if (variables > 0 && below(20) == 0) {
            // An exponent just within 32 bits, or one that must go on to FLINT.
            OF_RING(gen)(part, (slong)below((ulong)variables), ctx);
            OF_RING(pow_ui)(part, part, ((ulong)1 << 32) - 100 * below(2), ctx);
            OF_RING(mul)(a, a, part, ctx);
        }
        if (input == count - count / 10) flint_set_num_threads(2);
        OF_RING(compare_factors)(a, ctx);
        OF_RING(compare_gcds)(a, b, ctx);
        OF_RING(clear)(a, ctx), OF_RING(clear)(b, ctx), OF_RING(clear)(part, ctx);
        OF_RING(ctx_clear)(ctx);
    }
    flint_set_num_threads(1);
    printf("%s: %ld inputs agree\n", NAME_OF(RING), count);
}

#undef RING
#undef NEW_CONTEXT
#undef RANDOM
#undef SAME_CONSTANT
