// FLINT's rings and terms as sparsefac's, and back, in bulk. Nothing here depends on which of
// FLINT's types holds them.
#ifndef TERMS_H
#define TERMS_H

#include "host.h"

#include <sparsefac.h>

// One of FLINT's polynomial rings.
typedef struct {
    const host *flint;
    const mpoly_ctx_struct *monomials;
    // The characteristic, the least significant word first; no words for Z.
    const ulong *prime;
    size_t prime_words;
    // For an extension, its modulus; otherwise NULL.
    const ulong *modulus;
    // The words of one coefficient, or 0 if that is an fmpz.
    size_t width;
} domain;

// The arrays of one of FLINT's polynomials.
typedef struct {
    slong length;
    flint_bitcnt_t bits;
    ulong *exponents;
    void *coefficients;
} terms;

// The words of an fmpz's absolute value, and their number. `spare` holds a small one.
size_t words_of(const fmpz *integer, ulong *spare, const ulong **words);

// Sparsefac's ring for a job on this many terms, borrowed until this thread's next call. NULL if
// sparsefac refuses the field, or if the field is not yet worth making.
const sfac_ring *ring_for(const domain *over, slong length);

// A new polynomial, or NULL for one that sparsefac cannot take. `bits` is at most FLINT_BITS.
sfac_poly *read_terms(const domain *over, const sfac_ring *ring, terms from);

// Fills arrays that have room for all terms of `poly`, in lex order. `exponents` may be NULL.
bool write_terms(const domain *over, const sfac_poly *poly, terms to);

#endif
