// Factors a FLINT fmpz_mpoly with sparsefac and brings the factors back, without any text.
//
//     cc flint.c $(pkg-config --cflags --libs sparsefac) -lflint -lgmp && ./a.out
#include <stdio.h>
#include <stdlib.h>

#include <gmp.h>

#include <flint/fmpz_mpoly.h>
#include <sparsefac.h>

static sfac_error *error;

static void check(sfac_status status) {
    if (status == SFAC_OK) return;
    fprintf(stderr, "%s\n", sfac_error_message(error));
    exit(1);
}

static void *array(size_t count, size_t size) { return flint_calloc(count + 1, size); }

static sfac_poly *from_flint(const fmpz_mpoly_t f, const fmpz_mpoly_ctx_t context,
                             const sfac_ring *ring) {
    size_t n = sfac_ring_variable_count(ring), terms = fmpz_mpoly_length(f, context), room = 0;
    for (size_t t = 0; t < terms; t++) room += (fmpz_bits(f->coeffs + t) + 63) / 64;
    uint32_t *exponents = array(terms * n, sizeof *exponents);
    int64_t *sizes = array(terms, sizeof *sizes);
    uint64_t *limbs = array(room, sizeof *limbs), *next = limbs;
    ulong *monomial = array(n, sizeof *monomial);
    mpz_t z;
    mpz_init(z);

    for (size_t t = 0; t < terms; t++) {
        fmpz_mpoly_get_term_exp_ui(monomial, f, t, context);
        for (size_t v = 0; v < n; v++) {
            exponents[t * n + v] = (uint32_t)monomial[v];
            if (exponents[t * n + v] != monomial[v]) {
                fputs("an exponent needs more than 32 bits\n", stderr);
                exit(1);
            }
        }
        size_t count;
        fmpz_get_mpz(z, f->coeffs + t);
        mpz_export(next, &count, -1, 8, 0, 0, z);
        sizes[t] = mpz_sgn(z) * (int64_t)count;
        next += count;
    }
    sfac_poly *poly;
    check(sfac_poly_from_limbs(ring, terms, exponents, sizes, limbs, NULL, NULL, NULL, &poly,
                               &error));

    mpz_clear(z);
    flint_free(monomial), flint_free(limbs), flint_free(sizes), flint_free(exponents);
    return poly;
}

static void to_flint(fmpz_mpoly_t f, const fmpz_mpoly_ctx_t context, const sfac_poly *poly) {
    size_t n = fmpz_mpoly_ctx_nvars(context), terms = sfac_poly_term_count(poly), room;
    check(sfac_poly_limb_count(poly, SFAC_NUMERATORS, &room, &error));
    uint32_t *exponents = array(terms * n, sizeof *exponents);
    int64_t *sizes = array(terms, sizeof *sizes);
    uint64_t *limbs = array(room, sizeof *limbs), *next = limbs;
    ulong *monomial = array(n, sizeof *monomial);
    check(sfac_poly_exponents(poly, exponents, terms * n, &error));
    check(sfac_poly_to_limbs(poly, SFAC_NUMERATORS, sizes, terms, limbs, room, &error));
    mpz_t z;
    fmpz_t coefficient;
    mpz_init(z);
    fmpz_init(coefficient);

    fmpz_mpoly_zero(f, context);
    for (size_t t = 0; t < terms; t++) {
        size_t count = llabs(sizes[t]);
        mpz_import(z, count, -1, 8, 0, 0, next);
        next += count;
        if (sizes[t] < 0) mpz_neg(z, z);
        fmpz_set_mpz(coefficient, z);
        for (size_t v = 0; v < n; v++) monomial[v] = exponents[t * n + v];
        fmpz_mpoly_push_term_fmpz_ui(f, coefficient, monomial, context);
    }
    fmpz_mpoly_sort_terms(f, context);  // from lex order into the context's

    fmpz_clear(coefficient);
    mpz_clear(z);
    flint_free(monomial), flint_free(limbs), flint_free(sizes), flint_free(exponents);
}

int main(void) {
    const char *names[] = {"x", "y", "z"};
    fmpz_mpoly_ctx_t context;
    fmpz_mpoly_t f, factor, product;
    fmpz_mpoly_ctx_init(context, 3, ORD_DEGREVLEX);
    fmpz_mpoly_init(f, context);
    fmpz_mpoly_init(factor, context);
    fmpz_mpoly_init(product, context);
    if (fmpz_mpoly_set_str_pretty(f, "-6*(x - 2^70*y*z^2 + 1)^2*(x^2*z^2 - y^2)", names, context))
        return 1;

    sfac_field *field;
    sfac_ring *ring;
    sfac_factorization *result;
    check(sfac_field_parse("Z", &field, &error));
    check(sfac_ring_new(field, names, 3, &ring, &error));
    sfac_poly *poly = from_flint(f, context, ring);
    check(sfac_factor(poly, NULL, &result, &error));

    to_flint(product, context, sfac_factorization_unit(result));
    for (size_t i = 0; i < sfac_factorization_count(result); i++) {
        unsigned long multiplicity = sfac_factorization_multiplicity(result, i);
        to_flint(factor, context, sfac_factorization_factor(result, i));
        fmpz_mpoly_print_pretty(factor, names, context);
        printf(": %lu\n", multiplicity);
        fmpz_mpoly_pow_ui(factor, factor, multiplicity, context);
        fmpz_mpoly_mul(product, product, factor, context);
    }
    int equal = fmpz_mpoly_equal(product, f, context);
    puts(equal ? "FLINT multiplies them back to the input" : "the product differs");

    sfac_factorization_free(result);
    sfac_poly_free(poly);
    sfac_ring_free(ring);
    sfac_field_free(field);
    fmpz_mpoly_clear(product, context);
    fmpz_mpoly_clear(factor, context);
    fmpz_mpoly_clear(f, context);
    fmpz_mpoly_ctx_clear(context);
    return !equal;
}
