// The races of calls.c, for the type RING.

// The time of one call, from rounds of doubling length. The first warms up, unless it is long.
static double OF_RING(seconds)(int adapted, int kind, const OF_RING(t) a, const OF_RING(t) b,
                               const OF_RING(ctx_t) ctx) {
    __typeof__(OF_RING(factor)) *factor =
        kind <= IRREDUCIBLE ? CHOSEN(factor) : CHOSEN(factor_squarefree);
    __typeof__(OF_RING(gcd)) *gcd = CHOSEN(gcd);
    __typeof__(OF_RING(gcd_cofactors)) *cofactors = CHOSEN(gcd_cofactors);
    OF_RING(factor_t) list;
    OF_RING(struct) out[3];
    OF_RING(factor_init)(list, ctx);
    for (int i = 0; i < 3; i++) OF_RING(init)(out + i, ctx);
    double seconds;
    for (long calls = 1;; calls *= 2) {
        const double start = cpu_seconds();
        for (long i = 0; i < calls; i++) {
            const int done = kind <= SQUARE      ? factor(list, a, ctx)
                             : kind == COFACTORS ? cofactors(out, out + 1, out + 2, a, b, ctx)
                                                 : gcd(out, a, b, ctx);
            if (!done) abort();
        }
        seconds = (cpu_seconds() - start) / (double)calls;
        if (seconds * (double)calls > (calls == 1 ? 2e-3 : 2e-4)) break;
    }
    OF_RING(factor_clear)(list, ctx);
    for (int i = 0; i < 3; i++) OF_RING(clear)(out + i, ctx);
    return seconds;
}

// `size` is the characteristic, or a length in bits.
static void OF_RING(race)(const char *field, slong size) {
    for (size_t shape = 0; shape < sizeof SHAPES / sizeof *SHAPES; shape++) {
        const slong variables = SHAPES[shape].variables;
        OF_RING(ctx_t) ctx;
        NEW_CONTEXT;
        OF_RING(struct) p[7], *f = p, *g = p + 1, *h = p + 2;
        OF_RING(struct) *fg = p + 3, *fh = p + 4, *ffg = p + 5, *sum = p + 6;
        for (int i = 0; i < 7; i++) OF_RING(init)(p + i, ctx);
        double seconds[KINDS][2] = {{0}};
        slong terms = 0;
        for (int input = 0; input < INPUTS; input++) {
            for (int i = 0; i < 3; i++) {
                do RANDOM(p + i, SHAPES[shape].terms, SHAPES[shape].bound);
                while (p[i].length < 2);
            }
            OF_RING(mul)(fg, f, g, ctx), OF_RING(mul)(fh, f, h, ctx);
            OF_RING(mul)(ffg, f, fg, ctx), OF_RING(add)(sum, fg, h, ctx);
            terms += fg->length;
            for (int kind = 0; kind < KINDS; kind++) {
                const OF_RING(struct) *a = kind == IRREDUCIBLE ? sum : kind == SQUARE ? ffg : fg;
                const OF_RING(struct) *b = kind == COPRIME ? sum : kind == DIVISOR ? f : fh;
                for (int adapted = 0; adapted < 2; adapted++)
                    seconds[kind][adapted] += OF_RING(seconds)(adapted, kind, a, b, ctx);
            }
        }
        printf("%-14s %4ld %5ld", field, variables, terms / INPUTS);
        for (int kind = 0; kind < KINDS; kind++)
            printf(kind % 2 || kind == COFACTORS ? " %6.2f" : " | %6.2f",
                   seconds[kind][0] / seconds[kind][1]);
        putchar('\n'), fflush(stdout);
        for (int i = 0; i < 7; i++) OF_RING(clear)(p + i, ctx);
        OF_RING(ctx_clear)(ctx);
    }
}

#undef RING
#undef NEW_CONTEXT
#undef RANDOM
