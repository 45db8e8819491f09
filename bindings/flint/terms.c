#include "terms.h"

#include <stdlib.h>
#include <string.h>

size_t words_of(const fmpz *integer, ulong *spare, const ulong **words) {
    if (COEFF_IS_MPZ(*integer)) {
        const __mpz_struct *big = COEFF_TO_PTR(*integer);
        *words = big->_mp_d;
        return (size_t)abs(big->_mp_size);
    }
    *spare = (ulong)labs(*integer);
    *words = spare;
    return *integer != 0;
}

// NULL if there is no room, but not for a count of 0.
static void *array_of(size_t count, size_t size) {
    return count < SIZE_MAX / size ? malloc((count + 1) * size) : NULL;
}

static uint32_t *read_exponents(const domain *over, terms from) {
    const size_t variables = (size_t)over->monomials->nvars, length = (size_t)from.length;
    const size_t words = monomial_words(from.bits, over->monomials);
    const ulong mask = ~(ulong)0 >> (FLINT_BITS - from.bits);
    uint32_t *exponents = array_of(length * variables, sizeof *exponents), *next = exponents;
    struct {
        slong word, shift;
    } *places = array_of(variables, sizeof *places);
    ulong seen = exponents && places ? 0 : ~(ulong)0;
    for (size_t v = 0; !seen && v < variables; v++)
        over->flint->mpoly_gen_offset_shift_sp(&places[v].word, &places[v].shift, (slong)v,
                                               from.bits, over->monomials);
    for (size_t t = 0; seen <= UINT32_MAX && t < length; t++) {
        for (size_t v = 0; v < variables; v++) {
            const ulong exponent =
                from.exponents[t * words + (size_t)places[v].word] >> places[v].shift & mask;
            seen |= exponent;
            *next++ = (uint32_t)exponent;
        }
    }
    free(places);
    if (seen <= UINT32_MAX) return exponents;
    free(exponents);
    return NULL;
}

static sfac_poly *read_integers(const sfac_ring *ring, size_t length, const uint32_t *exponents,
                                const fmpz *integers) {
    sfac_poly *poly = NULL;
    const ulong *words;
    ulong spare;
    size_t small = 0, total = 0;
    while (small < length && !COEFF_IS_MPZ(integers[small])) small++;
    if (small == length) {
        // A small fmpz is its own value.
        sfac_poly_from_int64(ring, length, exponents, integers, NULL, NULL, &poly, NULL);
        return poly;
    }
    for (size_t t = 0; t < length; t++) total += words_of(integers + t, &spare, &words);
    int64_t *sizes = array_of(length, sizeof *sizes);
    uint64_t *limbs = array_of(total, sizeof *limbs), *next = limbs;
    if (sizes && limbs) {
        for (size_t t = 0; t < length; t++) {
            const size_t count = words_of(integers + t, &spare, &words);
            const slong sign =
                COEFF_IS_MPZ(integers[t]) ? COEFF_TO_PTR(integers[t])->_mp_size : integers[t];
            sizes[t] = sign < 0 ? -(int64_t)count : (int64_t)count;
            memcpy(next, words, count * sizeof *next);
            next += count;
        }
        sfac_poly_from_limbs(ring, length, exponents, sizes, limbs, NULL, NULL, NULL, &poly, NULL);
    }
    free(sizes);
    free(limbs);
    return poly;
}

sfac_poly *read_terms(const domain *over, const sfac_ring *ring, terms from) {
    sfac_poly *poly = NULL;
    const size_t length = (size_t)from.length;
    uint32_t *exponents = read_exponents(over, from);
    if (exponents && over->width)
        sfac_poly_from_uint64(ring, length, exponents, from.coefficients, NULL, &poly, NULL);
    else if (exponents)
        poly = read_integers(ring, length, exponents, from.coefficients);
    free(exponents);
    return poly;
}

static bool write_exponents(const domain *over, const sfac_poly *poly, terms to) {
    const size_t variables = (size_t)over->monomials->nvars, length = (size_t)to.length;
    const size_t words = monomial_words(to.bits, over->monomials);
    uint32_t *exponents = array_of(length * variables, sizeof *exponents);
    ulong *monomial = array_of(variables, sizeof *monomial);
    const bool read = exponents && monomial &&
                      sfac_poly_exponents(poly, exponents, length * variables, NULL) == SFAC_OK;
    for (size_t t = 0; read && t < length; t++) {
        for (size_t v = 0; v < variables; v++) monomial[v] = exponents[t * variables + v];
        over->flint->mpoly_set_monomial_ui(to.exponents + t * words, monomial, to.bits,
                                           over->monomials);
    }
    free(exponents);
    free(monomial);
    return read;
}

static bool write_long_integers(const host *flint, const sfac_poly *poly, fmpz *integers,
                                int64_t *sizes, size_t length) {
    size_t total;
    if (sfac_poly_limb_count(poly, SFAC_NUMERATORS, &total, NULL) != SFAC_OK) return false;
    uint64_t *limbs = array_of(total, sizeof *limbs), *next = limbs;
    const bool read = limbs && sfac_poly_to_limbs(poly, SFAC_NUMERATORS, sizes, length, limbs,
                                                  total, NULL) == SFAC_OK;
    for (size_t t = 0; read && t < length; t++) {
        flint->fmpz_set_ui_array(integers + t, next, labs(sizes[t]));
        if (sizes[t] < 0) flint->fmpz_neg(integers + t, integers + t);
        next += labs(sizes[t]);
    }
    free(limbs);
    return read;
}

bool write_terms(const domain *over, const sfac_poly *poly, terms to) {
    const size_t length = (size_t)to.length;
    if (to.exponents && !write_exponents(over, poly, to)) return false;
    if (over->width)
        return sfac_poly_to_uint64(poly, SFAC_NUMERATORS, to.coefficients, length * over->width,
                                   NULL) == SFAC_OK;
    int64_t *words = array_of(length, sizeof *words);
    bool written =
        words && sfac_poly_to_int64(poly, SFAC_NUMERATORS, words, length, NULL) == SFAC_OK;
    for (size_t t = 0; written && t < length; t++)
        over->flint->fmpz_set_si((fmpz *)to.coefficients + t, words[t]);
    if (words && !written)
        written = write_long_integers(over->flint, poly, to.coefficients, words, length);
    free(words);
    return written;
}
