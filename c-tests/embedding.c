// What a host system builds on: cofactors, contents, substitution, terms, keys, fields as data.
#include "check.h"

#define TAKES(poly, expected) do { PRINTS(poly, expected); sfac_poly_free(poly); } while (0)

static void divisors(const sfac_ring *ring, const sfac_poly *f, const sfac_poly *g) {
    sfac_poly *gcd, *left, *right;
    OK(sfac_poly_gcd_with_cofactors(f, g, NULL, &gcd, &left, &right, NULL));
    TAKES(gcd, "2*x + 2*y");
    TAKES(left, "-2*x*y + 2*y^2");
    TAKES(right, "3");
    MAKES(sfac_poly_gcd_with_cofactors(f, g, NULL, NULL, NULL, &made, NULL), "3");
    FAILS(sfac_poly_gcd_with_cofactors(f, NULL, NULL, &gcd, &left, &right, &error),
          SFAC_ERROR_INVALID_ARGUMENT, "`b`");
    CHECK(!gcd && !left && !right);

    const sfac_poly *items[] = {f, g, NULL};
    MAKES(sfac_poly_gcd_of(ring, items, 2, NULL, &made, NULL), "2*x + 2*y");
    MAKES(sfac_poly_gcd_of(ring, NULL, 0, NULL, &made, NULL), "0");
    FAILS(sfac_poly_gcd_of(ring, items, 3, NULL, &gcd, &error), SFAC_ERROR_INVALID_ARGUMENT,
          "items[i]");
    MAKES(sfac_poly_lcm(f, g, NULL, &made, NULL), "12*x^2*y - 12*y^3");
    OK(sfac_poly_split_content(f, NULL, &left, &right, NULL));
    TAKES(left, "-4");
    TAKES(right, "x^2*y - y^3");
    OK(sfac_poly_split_content_in(f, 0, NULL, &left, &right, NULL));
    TAKES(left, "-4*y");
    TAKES(right, "x^2 - y^2");

    sfac_factorization *result;
    OK(sfac_factor(f, NULL, &result, NULL));
    MAKES(sfac_factorization_expand(result, NULL, &made, NULL), "-4*x^2*y + 4*y^3");
    sfac_factorization_free(result);
}

static void parts(const sfac_ring *ring, const sfac_poly *f) {
    uint32_t exponents[2];
    sfac_poly *coefficients[2];
    size_t count;
    MAKES(sfac_poly_constant(ring, INT64_MIN, &made, NULL), "-9223372036854775808");
    MAKES(sfac_poly_term(f, 1, exponents, 2, &made, NULL), "4");
    MAKES(sfac_poly_term(f, 0, NULL, 0, &made, NULL), "-4");
    MAKES(sfac_poly_monomial(ring, exponents, 2, &made, NULL), "y^3");
    MAKES(sfac_poly_coefficient(f, exponents, 2, &made, NULL), "4");
    MAKES(sfac_poly_coefficient_in(f, 0, 2, NULL, &made, NULL), "-4*y");
    FAILS(sfac_poly_term(f, 2, exponents, 2, NULL, &error), SFAC_ERROR_INVALID_ARGUMENT, "index 2");
    FAILS(sfac_poly_coefficient(f, exponents, 1, coefficients, &error),
          SFAC_ERROR_INVALID_ARGUMENT, "2 exponents");
    FAILS(sfac_poly_coefficients_in(f, 1, NULL, exponents, coefficients, 1, &count, &error),
          SFAC_ERROR_INVALID_ARGUMENT, "room");
    CHECK(count == 0);
    OK(sfac_poly_coefficients_in(f, 1, NULL, exponents, coefficients, 2, &count, NULL));
    CHECK(count == 2 && exponents[0] == 3 && exponents[1] == 1);
    TAKES(coefficients[0], "4");
    TAKES(coefficients[1], "-4*x^2");
    CHECK(sfac_poly_memory_size(f) >= 32 && sfac_poly_memory_size(NULL) == 0);
}

static void substitutes(const sfac_poly *f, const sfac_poly *g) {
    const size_t variables[] = {1};
    MAKES(sfac_poly_substitute(g, variables, &f, 1, NULL, &made, NULL),
          "-24*x^2*y + 6*x + 24*y^3");
    sfac_ring *ring = ring_over("GF(7)", 3), *narrow = ring_over("Z", 1);
    MAKES(sfac_poly_to_ring(f, ring, NULL, &made, NULL), "3*x^2*y + 4*y^3");
    sfac_poly *z = parsed(ring, "z"), *one = parsed(ring, "1"), *none;
    const sfac_poly *values[] = {z, one};
    MAKES(sfac_poly_compose(f, ring, values, 2, NULL, &made, NULL), "3*z^2 + 4");
    FAILS(sfac_poly_to_ring(f, narrow, NULL, &none, &error), SFAC_ERROR_RING_MISMATCH, "`y`");
    sfac_poly_free(z);
    sfac_poly_free(one);
    sfac_ring_free(ring);
    sfac_ring_free(narrow);
}

static void fields_as_data(void) {
    const char *names[] = {"Z", "Q", "GF(7)", "GF(7)[t]/(t^2 - 3)", "Q[t]/(t^2 - 1/2)"};
    const int32_t kinds[] = {SFAC_FIELD_INTEGERS, SFAC_FIELD_RATIONALS, SFAC_FIELD_PRIME,
                             SFAC_FIELD_FINITE_EXTENSION, SFAC_FIELD_NUMBER};
    const char *primes[] = {"0", "0", "7", "7", "0"};
    const char *moduli[] = {NULL, NULL, NULL, "t^2 + 4", "2*t^2 - 1"};
    for (size_t i = 0; i < 5; i++) {
        sfac_ring *ring = ring_over(names[i], 1);
        const sfac_field *field = sfac_ring_field(ring);
        size_t count = sfac_field_generator_count(field);
        CHECK(sfac_field_kind(field) == kinds[i] && count == (moduli[i] != NULL));
        MAKES(sfac_field_characteristic_constant(field, &made, NULL), primes[i]);
        if (moduli[i]) {
            GIVES(sfac_field_generator_name(field, 0, &text, NULL), "t");
            MAKES(sfac_poly_generator(ring, 0, &made, NULL), "t");
            MAKES(sfac_field_modulus(field, 0, &made, NULL), moduli[i]);
        }
        sfac_poly *none;
        FAILS(sfac_field_modulus(field, count, &none, &error), SFAC_ERROR_INVALID_ARGUMENT,
              "out of range");
        sfac_ring_free(ring);
    }
    CHECK(sfac_field_kind(NULL) == 0 && sfac_field_generator_count(NULL) == 0);
}

int main(void) {
    sfac_ring *ring = ring_over("Z", 2);
    sfac_poly *f = parsed(ring, "4*y*(y^2 - x^2)"), *g = parsed(ring, "6*x + 6*y");
    divisors(ring, f, g);
    parts(ring, f);
    substitutes(f, g);
    fields_as_data();

    sfac_poly *same = parsed(ring, "6*(y + x)");
    CHECK(sfac_poly_hash(g) == sfac_poly_hash(same) && sfac_poly_hash(g) != sfac_poly_hash(f));
    CHECK(sfac_poly_compare(g, same) == 0 && sfac_poly_compare(f, g) == -1);
    CHECK(sfac_poly_compare(f, NULL) == 1);
    sfac_poly_free(same);
    sfac_poly_free(f);
    sfac_poly_free(g);
    sfac_ring_free(ring);
    return 0;
}
