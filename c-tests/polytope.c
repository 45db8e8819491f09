// Newton polytopes, and the deterministic method that their bound serves.
#include "check.h"

static void vertices_and_bound(void) {
    sfac_ring *ring = ring_over("Z", 2);
    sfac_poly *poly = parsed(ring, "(x + y + 1)^2"), *zero = parsed(ring, "0");
    const uint32_t expected[] = {2, 0, 0, 2, 0, 0};
    uint32_t vertices[12];
    size_t count;
    char *bound;
    OK(sfac_poly_newton_vertices(poly, NULL, vertices, 12, &count, NULL));
    CHECK(count == 3 && memcmp(vertices, expected, sizeof expected) == 0);
    FAILS(sfac_poly_newton_vertices(poly, NULL, vertices, 5, &count, &error),
          SFAC_ERROR_INVALID_ARGUMENT, "room");
    CHECK(count == 0);
    FAILS(sfac_poly_newton_vertices(poly, NULL, vertices, 12, NULL, &error),
          SFAC_ERROR_INVALID_ARGUMENT, "count");
    FAILS(sfac_poly_newton_vertices(NULL, NULL, vertices, 12, &count, &error),
          SFAC_ERROR_INVALID_ARGUMENT, "poly");
    count = 1;
    OK(sfac_poly_newton_vertices(zero, NULL, NULL, 0, &count, NULL));
    CHECK(count == 0);

    GIVES(sfac_poly_factor_term_bound(poly, NULL, &text, NULL), "9");
    FAILS(sfac_poly_factor_term_bound(zero, NULL, &bound, &error), SFAC_ERROR_INVALID_ARGUMENT,
          "zero");
    CHECK(bound == NULL);
    sfac_poly_free(zero);
    sfac_poly_free(poly);
    sfac_ring_free(ring);
}

static void deterministic_method(void) {
    sfac_ring *ring = ring_over("GF(3)", 3), *algebraic = ring_over("Q[a]/(a^2-2)", 1);
    sfac_poly *poly = parsed(ring, "(x*y + z + 1)^3*(x^2 + y*z^2 + 2)");
    sfac_poly *split = parsed(algebraic, "x^2 - 2");
    sfac_options *options = sfac_options_new();
    sfac_factorization *result;
    OK(sfac_options_set_method(options, SFAC_METHOD_DETERMINISTIC));
    OK(sfac_factor(poly, options, &result, NULL));
    CHECK(sfac_factorization_count(result) == 2 && sfac_factorization_multiplicity(result, 0) == 3);
    PRINTS(sfac_factorization_factor(result, 0), "x*y + z + 1");
    sfac_factorization_free(result);
    OK(sfac_factor(split, options, &result, NULL));
    PRINTS(sfac_factorization_factor(result, 0), "x - a");
    sfac_factorization_free(result);
    sfac_options_free(options);
    sfac_poly_free(split);
    sfac_poly_free(poly);
    sfac_ring_free(algebraic);
    sfac_ring_free(ring);
}

int main(void) {
    vertices_and_bound();
    deterministic_method();
    return 0;
}
