// Defines FLINT's multivariate factor, squarefree and gcd functions by sparsefac's. See
// docs/flint.md.
#include "jobs.h"

#include <stdlib.h>

#define EXPORTED __attribute__((visibility("default")))

#define JOINED(ring, name) ring##_##name
#define EXPANDED(ring, name) JOINED(ring, name)
#define OF_RING(name) EXPANDED(RING, name)

#define SWAP(a, b)                   \
    do {                             \
        const __typeof__(a) old = a; \
        a = b;                       \
        b = old;                     \
    } while (0)

// To FLINT's callers, 0 is a failure that leaves the arguments valid.
#define TAKE_OR_HAND_ON(kind, take, function, ...)            \
    const host *flint = host_of(__builtin_return_address(0)); \
    if (!flint || !flint->function) return 0;                 \
    return tally(kind, flint->matches && take) ? 1 : flint->function(__VA_ARGS__)

// Z

static domain fmpz_mpoly_domain(const host *flint, const fmpz_mpoly_ctx_struct *ctx, ulong *spare) {
    (void)spare;
    return (domain){.flint = flint, .monomials = ctx->minfo};
}

static void fmpz_mpoly_normalize(const host *flint, fmpz_mpoly_struct *polys, size_t cofactors,
                                 const fmpz_mpoly_ctx_struct *ctx) {
    if (flint->fmpz_sgn(polys->coeffs) > 0) return;
    for (size_t i = 0; i <= cofactors; i++) flint->fmpz_mpoly_neg(polys + i, polys + i, ctx);
}

static bool fmpz_mpoly_unit(const domain *over, fmpz_mpoly_factor_struct *list,
                            const fmpz_mpoly_struct *a, const sfac_poly *unit,
                            const fmpz_mpoly_ctx_struct *ctx) {
    (void)ctx;
    if (!write_terms(over, unit, (terms){.length = 1, .coefficients = list->constant}))
        return false;
    over->flint->fmpz_set_si(list->constant_den, 1);
    if (over->flint->fmpz_sgn(list->constant) != over->flint->fmpz_sgn(a->coeffs))
        over->flint->fmpz_neg(list->constant, list->constant);
    return true;
}

#define RING fmpz_mpoly
#include "ring.inc"

// Finite fields, where the constant is the leading coefficient.

#define FINITE_FIELD(ring, scale, leading, set_constant)                                    \
    static void ring##_normalize(const host *flint, ring##_struct *polys, size_t cofactors, \
                                 const ring##_ctx_struct *ctx) {                            \
        if (ctx->minfo->ord == ORD_LEX) return;                                             \
        for (size_t i = 1; i <= cofactors; i++)                                             \
            flint->ring##_##scale(polys + i, polys + i, polys->leading, ctx);               \
        flint->ring##_make_monic(polys, polys, ctx);                                        \
    }                                                                                       \
    static bool ring##_unit(const domain *over, ring##_factor_struct *list,                 \
                            const ring##_struct *a, const sfac_poly *unit,                  \
                            const ring##_ctx_struct *ctx) {                                 \
        (void)over, (void)unit, (void)ctx;                                                  \
        set_constant;                                                                       \
        return true;                                                                        \
    }

static domain nmod_mpoly_domain(const host *flint, const nmod_mpoly_ctx_struct *ctx, ulong *spare) {
    (void)spare;
    return (domain){flint, ctx->minfo, &ctx->mod.n, 1, NULL, 1};
}

FINITE_FIELD(nmod_mpoly, scalar_mul_ui, coeffs[0], list->constant = a->coeffs[0])
#define RING nmod_mpoly
#include "ring.inc"

static domain fmpz_mod_mpoly_domain(const host *flint, const fmpz_mod_mpoly_ctx_struct *ctx,
                                    ulong *spare) {
    domain over = {.flint = flint, .monomials = ctx->minfo};
    over.prime_words = words_of(ctx->ffinfo->n, spare, &over.prime);
    return over;
}

FINITE_FIELD(fmpz_mod_mpoly, scalar_mul_fmpz, coeffs,
             over->flint->fmpz_set(list->constant, a->coeffs))
#define RING fmpz_mod_mpoly
#include "ring.inc"

static domain fq_nmod_mpoly_domain(const host *flint, const fq_nmod_mpoly_ctx_struct *ctx,
                                   ulong *spare) {
    const nmod_poly_struct *modulus = ctx->fqctx->modulus;
    (void)spare;
    return (domain){flint, ctx->minfo,      &modulus->mod.n,
                    1,     modulus->coeffs, (size_t)modulus->length - 1};
}

FINITE_FIELD(fq_nmod_mpoly, scalar_mul_n_fq, coeffs,
             over->flint->fq_nmod_mpoly_get_term_coeff_fq_nmod(list->constant, a, 0, ctx))
#define RING fq_nmod_mpoly
#include "ring.inc"

// Q, where FLINT keeps a content and a primitive polynomial with a positive leading coefficient.

static bool fmpq_mpoly_take_factor(const host *flint, job kind, fmpq_mpoly_factor_struct *out,
                                   const fmpq_mpoly_struct *a, const fmpq_mpoly_ctx_struct *ctx) {
    fmpz_mpoly_factor_struct integral = {.num = 0};
    const bool done = fmpz_mpoly_take_factor(flint, kind, &integral, a->zpoly, ctx->zctx);
    if (done) {
        flint->fmpq_mul_fmpz(out->constant, a->content, integral.constant);
        flint->fmpq_mpoly_factor_fit_length(out, integral.num, ctx);
        for (out->num = 0; out->num < integral.num; out->num++) {
            flint->fmpq_one(out->poly[out->num].content);
            SWAP(*out->poly[out->num].zpoly, integral.poly[out->num]);
            SWAP(out->exp[out->num], integral.exp[out->num]);
        }
    }
    flint->fmpz_mpoly_factor_clear(&integral, ctx->zctx);
    return done;
}

static bool fmpq_mpoly_take_gcd(const host *flint, job kind, fmpq_mpoly_struct *const *outs,
                                const fmpq_mpoly_struct *a, const fmpq_mpoly_struct *b,
                                const fmpq_mpoly_ctx_struct *ctx) {
    const size_t count = kind == GCD ? 1 : 3;
    fmpz_mpoly_struct *integral[3] = {NULL};
    for (size_t i = 0; i < count; i++) integral[i] = outs[i]->zpoly;
    if (!fmpz_mpoly_take_gcd(flint, kind, integral, a->zpoly, b->zpoly, ctx->zctx)) return false;
    // The gcd becomes monic. Each content is read before any is written.
    fmpq contents[3] = {{0, 1}, {0, 1}, {0, 1}};
    const fmpz *leading = integral[0]->coeffs;
    flint->fmpz_set_si(fmpq_numref(contents), 1);
    flint->fmpz_set(fmpq_denref(contents), leading);
    for (size_t i = 1; i < count; i++)
        flint->fmpq_mul_fmpz(contents + i, (i == 1 ? a : b)->content, leading);
    for (size_t i = 0; i < count; i++) {
        SWAP(*outs[i]->content, contents[i]);
        flint->fmpq_clear(contents + i);
    }
    return true;
}

#define RING fmpq_mpoly
#include "entries.inc"
