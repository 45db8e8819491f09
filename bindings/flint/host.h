// The FLINT that the host program has loaded.
//
// The adapter is not linked to FLINT: preloading it would then force that FLINT on a program that
// has another. It looks up the program's own, and calls it through this table.
#ifndef HOST_H
#define HOST_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include <gmp.h>

#include <flint/flint.h>
#include <flint/fmpq.h>
#include <flint/fmpq_mpoly_factor.h>
#include <flint/fmpz.h>
#include <flint/fmpz_mod_mpoly_factor.h>
#include <flint/fmpz_mpoly_factor.h>
#include <flint/fq_nmod_mpoly_factor.h>
#include <flint/mpoly.h>
#include <flint/nmod_mpoly_factor.h>

#if __FLINT_RELEASE < 20900 || __FLINT_VERSION > 3 || FLINT_BITS != 64
#error "The adapter needs FLINT 2.9 or 3, with 64-bit words."
#endif

// What the adapter defines for each ring, and hands on.
#define REPLACED(X, ring)                                                                       \
    X(ring##_factor) X(ring##_factor_squarefree) X(ring##_gcd) X(ring##_gcd_cofactors)

#define CONVERTED(X, ring)                                                                      \
    REPLACED(X, ring) X(ring##_factor_fit_length) X(ring##_clear)                               \
    X(ring##_fit_length_reset_bits) X(ring##_sort_terms)

#define HOST_FUNCTIONS(X)                                                                       \
    CONVERTED(X, fmpz_mpoly) X(fmpz_mpoly_neg)                                                  \
    CONVERTED(X, nmod_mpoly) X(nmod_mpoly_make_monic) X(nmod_mpoly_scalar_mul_ui)               \
    CONVERTED(X, fmpz_mod_mpoly) X(fmpz_mod_mpoly_make_monic) X(fmpz_mod_mpoly_scalar_mul_fmpz) \
    CONVERTED(X, fq_nmod_mpoly) X(fq_nmod_mpoly_make_monic) X(fq_nmod_mpoly_scalar_mul_n_fq)    \
    X(fq_nmod_mpoly_get_term_coeff_fq_nmod)                                                     \
    REPLACED(X, fmpq_mpoly) X(fmpq_mpoly_factor_fit_length) X(fmpz_mpoly_factor_clear)          \
    X(fmpq_one) X(fmpq_clear) X(fmpq_mul_fmpz)                                                  \
    X(fmpz_set) X(fmpz_set_si) X(fmpz_set_ui_array) X(fmpz_neg) X(fmpz_sgn)                     \
    X(mpoly_gen_offset_shift_sp) X(mpoly_set_monomial_ui) X(flint_get_num_threads)

typedef struct host {
#define DECLARE(name) __typeof__(name) *name;
    HOST_FUNCTIONS(DECLARE)
#undef DECLARE
    // Whether its structures are those of the headers. If not, calls may only be handed on.
    bool matches;
    void *library;
    const struct host *next;
} host;

// The FLINT that a call would have reached without the adapter, or NULL if that cannot be known.
const host *host_of(const void *return_address);

// The words of a monomial whose fields have at most FLINT_BITS bits.
static inline size_t monomial_words(flint_bitcnt_t bits, const mpoly_ctx_struct *monomials) {
    return (size_t)monomials->lut_words_per_exp[bits - 1];
}

#endif
