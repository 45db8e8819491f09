// FLINT's four functions for the type RING, such as nmod_mpoly. Before including this, adapter.c
// defines what differs between rings:
//
//   RING_domain     describes a context.
//   RING_normalize  makes a polynomial monic or its leading coefficient positive, and scales each
//                   of its cofactors by the inverse.
//   RING_unit       sets the constant of a factorization whose factors are so normalized.
//
// Results are built apart and swapped in, so arguments may alias, and a refusal leaves them as they
// were for FLINT.

static terms OF_RING(terms)(const OF_RING(struct) *poly) {
    return (terms){poly->length, poly->bits, poly->exps, poly->coeffs};
}

// `to` is all zeros, as FLINT's `init` leaves it but for `bits`; FLINT 2.9 does not export each
// `init`. A divisor's exponents fit the `bits` of its multiple.
static bool OF_RING(write)(const domain *over, const sfac_poly *poly, OF_RING(struct) *to,
                           flint_bitcnt_t bits, const OF_RING(ctx_struct) *ctx) {
    const slong length = (slong)sfac_poly_term_count(poly);
    over->flint->OF_RING(fit_length_reset_bits)(to, length, bits, ctx);
    to->length = length;
    if (!write_terms(over, poly, OF_RING(terms)(to))) return false;
    if (ctx->minfo->ord != ORD_LEX) over->flint->OF_RING(sort_terms)(to, ctx);
    return true;
}

static bool OF_RING(take_factor)(const host *flint, job kind, OF_RING(factor_struct) *out,
                                 const OF_RING(struct) *a, const OF_RING(ctx_struct) *ctx) {
    ulong spare;
    const domain over = OF_RING(domain)(flint, ctx, &spare);
    const terms input = OF_RING(terms)(a);
    if (!is_worth_converting(kind, &over, input, input)) return false;
    answer found = {0};
    bool done = solve(kind, &over, input, input, &found);
    OF_RING(struct) *bases = done ? calloc(found.count + 1, sizeof *bases) : NULL;
    done = bases != NULL;
    for (size_t i = 0; done && i < found.count; i++) {
        done = OF_RING(write)(&over, found.parts[i].poly, bases + i, a->bits, ctx);
        if (done) OF_RING(normalize)(flint, bases + i, 0, ctx);
    }
    done = done && OF_RING(unit)(&over, out, a, found.unit, ctx);
    if (done) {
        flint->OF_RING(factor_fit_length)(out, (slong)found.count, ctx);
        out->num = (slong)found.count;
    }
    for (size_t i = 0; bases && i < found.count; i++) {
        if (done) {
            SWAP(out->poly[i], bases[i]);
            flint->fmpz_set_si(out->exp + i, (slong)found.parts[i].multiplicity);
        }
        flint->OF_RING(clear)(bases + i, ctx);
    }
    free(bases);
    clear_answer(&found);
    return done;
}

// `outs` has the gcd, and then the cofactors if the job has them.
static bool OF_RING(take_gcd)(const host *flint, job kind, OF_RING(struct) *const *outs,
                              const OF_RING(struct) *a, const OF_RING(struct) *b,
                              const OF_RING(ctx_struct) *ctx) {
    ulong spare;
    const domain over = OF_RING(domain)(flint, ctx, &spare);
    if (!is_worth_converting(kind, &over, OF_RING(terms)(a), OF_RING(terms)(b))) return false;
    answer found = {0};
    bool done = solve(kind, &over, OF_RING(terms)(a), OF_RING(terms)(b), &found);
    const flint_bitcnt_t bits[] = {FLINT_MIN(a->bits, b->bits), a->bits, b->bits};
    OF_RING(struct) parts[3] = {{0}};
    for (size_t i = 0; done && i < found.count; i++)
        done = OF_RING(write)(&over, found.parts[i].poly, parts + i, bits[i], ctx);
    if (done) OF_RING(normalize)(flint, parts, found.count - 1, ctx);
    for (size_t i = 0; i < found.count; i++) {
        if (done) SWAP(*outs[i], parts[i]);
        flint->OF_RING(clear)(parts + i, ctx);
    }
    clear_answer(&found);
    return done;
}

#include "entries.inc"
