// Terms in and out as arrays.
#include "check.h"

#define SAME(array, type, ...)                                         \
    do {                                                               \
        const type expected[] = {__VA_ARGS__};                         \
        CHECK(memcmp((array), expected, sizeof expected) == 0);        \
    } while (0)

static void words_are_sorted_and_summed(void) {
    sfac_ring *ring = ring_over("Z", 2);
    const uint32_t exponents[] = {0, 1, UINT32_MAX, 0, 0, 1, 5, 5, 5, 5};
    const int64_t numerators[] = {3, INT64_MIN, -7, 2, -2};
    sfac_poly *poly;
    OK(sfac_poly_from_int64(ring, 5, exponents, numerators, NULL, NULL, &poly, NULL));
    PRINTS(poly, "-9223372036854775808*x^4294967295 - 4*y");
    uint32_t powers[4];
    int64_t values[2];
    uint64_t residues[2];
    OK(sfac_poly_exponents(poly, powers, 4, NULL));
    SAME(powers, uint32_t, UINT32_MAX, 0, 0, 1);
    OK(sfac_poly_to_int64(poly, SFAC_NUMERATORS, values, 2, NULL));
    SAME(values, int64_t, INT64_MIN, -4);
    FAILS(sfac_poly_to_uint64(poly, SFAC_NUMERATORS, residues, 2, &error), SFAC_ERROR_LIMIT, "limbs");
    FAILS(sfac_poly_exponents(poly, powers, 3, &error), SFAC_ERROR_INVALID_ARGUMENT, "room");
    FAILS(sfac_poly_to_int64(poly, 2, values, 2, &error), SFAC_ERROR_INVALID_ARGUMENT, "part");
    sfac_poly_free(poly);

    MAKES(sfac_poly_from_int64(ring, 0, NULL, NULL, NULL, NULL, &made, NULL), "0");
    const int64_t two = 2, zero = 0;
    FAILS(sfac_poly_from_int64(ring, 1, exponents, numerators, &two, NULL, &poly, &error),
          SFAC_ERROR_INVALID_ARGUMENT, "denominator");
    FAILS(sfac_poly_from_int64(ring, 1, exponents, numerators, &zero, NULL, &poly, &error),
          SFAC_ERROR_INVALID_ARGUMENT, "denominator");
    FAILS(sfac_poly_from_int64(ring, SIZE_MAX, exponents, numerators, NULL, NULL, &poly, &error),
          SFAC_ERROR_INVALID_ARGUMENT, "longer than memory");
    sfac_ring_free(ring);
}

static void residues_use_the_whole_word(void) {
    sfac_ring *ring = ring_over("GF(18446744073709551557)", 1);
    const uint32_t exponents[] = {1, 0};
    const uint64_t coordinates[] = {18446744073709551556u, UINT64_MAX};
    sfac_poly *poly;
    OK(sfac_poly_from_uint64(ring, 2, exponents, coordinates, NULL, &poly, NULL));
    uint64_t residues[2];
    OK(sfac_poly_to_uint64(poly, SFAC_NUMERATORS, residues, 2, NULL));
    SAME(residues, uint64_t, 18446744073709551556u, 58);
    sfac_poly_free(poly);
    sfac_ring_free(ring);
}

static void limbs_carry_fractions_of_a_number_field(void) {
    sfac_ring *ring = ring_over("Q[a]/(2*a^2 - 3)", 1);
    const uint32_t exponents[] = {0, 2};
    // 0/1 + 4/-6 a, then -(2^64 + 5)/1 + 1/2^128 a; the 4 has a needless top limb.
    const int64_t sizes[] = {0, 2, -2, 1}, sizes_below[] = {1, -1, 1, 3};
    const uint64_t limbs[] = {4, 0, 5, 1, 1}, limbs_below[] = {1, 6, 1, 0, 0, 1};
    sfac_poly *poly;
    OK(sfac_poly_from_limbs(ring, 2, exponents, sizes, limbs, sizes_below, limbs_below, NULL,
                            &poly, NULL));
    sfac_poly *expected_poly = parsed(ring, "(a/2^128 - 2^64 - 5)*x^2 - 2/3*a");
    CHECK(sfac_poly_equal(poly, expected_poly));
    sfac_poly_free(expected_poly);

    size_t count;
    int64_t lengths[4];
    uint64_t digits[6];
    OK(sfac_poly_limb_count(poly, SFAC_NUMERATORS, &count, NULL));
    CHECK(count == 4);
    OK(sfac_poly_to_limbs(poly, SFAC_NUMERATORS, lengths, 4, digits, count, NULL));
    SAME(lengths, int64_t, -2, 1, 0, -1);
    SAME(digits, uint64_t, 5, 1, 1, 2);
    OK(sfac_poly_to_limbs(poly, SFAC_DENOMINATORS, lengths, 4, digits, 6, NULL));
    SAME(lengths, int64_t, 1, 3, 1, 1);
    SAME(digits, uint64_t, 1, 0, 0, 1, 1, 3);
    FAILS(sfac_poly_to_limbs(poly, SFAC_DENOMINATORS, lengths, 4, digits, 5, &error),
          SFAC_ERROR_INVALID_ARGUMENT, "`limbs` needs room");
    sfac_poly_free(poly);

    const int64_t absurd[] = {INT64_MIN, INT64_MIN};
    FAILS(sfac_poly_from_limbs(ring, 1, exponents, absurd, limbs, NULL, NULL, NULL, &poly, &error),
          SFAC_ERROR_INVALID_ARGUMENT, "longer than memory");
    MAKES(sfac_poly_from_limbs(ring, 1, exponents, sizes, limbs, NULL, NULL, NULL, &made, NULL),
          "4*a");
    sfac_ring_free(ring);
}

int main(void) {
    words_are_sorted_and_summed();
    residues_use_the_whole_word();
    limbs_carry_fractions_of_a_number_field();
    return 0;
}
