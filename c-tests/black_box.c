// The irreducibility test, patterns, black boxes and oracles.
#include "check.h"

// (x - y)*(x + y), for a prime below 2^32. `data` counts down the calls before it stops the job.
static int32_t squares(void *data, uint64_t p, const uint64_t *points, size_t count,
                       uint64_t *values) {
    for (size_t i = 0; i < count; i++, points += 2) {
        CHECK(values[i] == SFAC_DECLINED);
        values[i] = (points[0] + p - points[1]) % p * ((points[0] + points[1]) % p) % p;
    }
    return data != NULL && --*(int *)data == 0;
}

static void explicit_polynomials(void) {
    sfac_ring *ring = ring_over("Z", 3);
    sfac_poly *f = parsed(ring, "(x*y + z + 1)^2*(x - y*z^2 + 3)"), *one = parsed(ring, "1");
    sfac_options *options = sfac_options_new();
    sfac_options_set_error_bits(options, 10);
    int32_t verdict;
    double bound;
    OK(sfac_poly_irreducibility(f, options, &verdict, &bound, NULL));
    CHECK(verdict == SFAC_PROBABLY_REDUCIBLE && bound == 1.0 / 1024);
    FAILS(sfac_poly_irreducibility(one, NULL, &verdict, NULL, &error), SFAC_ERROR_INVALID_ARGUMENT,
          "constant");
    CHECK(verdict == 0);
    FAILS(sfac_poly_irreducibility(f, NULL, NULL, NULL, &error), SFAC_ERROR_INVALID_ARGUMENT,
          "verdict");

    sfac_pattern *pattern;
    OK(sfac_poly_pattern(f, options, &pattern, NULL));
    CHECK(sfac_pattern_count(pattern) == 2 && sfac_pattern_error_bound(pattern) == 1.0 / 1024);
    CHECK(sfac_pattern_degree(pattern, 0) == 2 && sfac_pattern_multiplicity(pattern, 0) == 2);
    CHECK(sfac_pattern_degree(pattern, 1) == 3 && sfac_pattern_multiplicity(pattern, 1) == 1);
    CHECK(sfac_pattern_degree(pattern, 2) == 0 && sfac_pattern_count(NULL) == 0);
    sfac_pattern_free(pattern);
    sfac_options_free(options);
    sfac_poly_free(one);
    sfac_poly_free(f);
    sfac_ring_free(ring);
}

static void callbacks(void) {
    sfac_ring *ring = ring_over("GF(2147483647)", 2);
    sfac_black_box *box;
    sfac_factorization *result;
    int calls = 9;
    OK(sfac_black_box_new(ring, squares, &calls, SFAC_NO_DEGREE_BOUND, 0, &box, NULL));
    FAILS(sfac_black_box_factor(box, NULL, &result, &error), SFAC_ERROR_CANCELLED, "stopped");
    OK(sfac_black_box_factor(box, NULL, &result, NULL));
    GIVES(sfac_factorization_to_string(result, &text, NULL), "(x + y)*(x + 2147483646*y)");
    CHECK(sfac_factorization_error_bound(result) > 0);
    sfac_factorization_free(result);
    sfac_black_box_free(box);

    sfac_pattern *pattern;
    OK(sfac_black_box_new(ring, squares, NULL, 1, 0, &box, NULL));
    FAILS(sfac_black_box_pattern(box, NULL, &pattern, &error), SFAC_ERROR_BLACK_BOX, "at most 1");
    sfac_black_box_free(box);
    FAILS(sfac_black_box_new(ring, NULL, NULL, 2, 0, &box, &error), SFAC_ERROR_INVALID_ARGUMENT,
          "callback");
    FAILS(sfac_black_box_new(ring, squares, NULL, 2, 6, &box, &error), SFAC_ERROR_INVALID_ARGUMENT,
          "flag");
    sfac_ring_free(ring);
}

static void oracles(void) {
    sfac_ring *ring = ring_over("Z", 2);
    const char *source = "det([[x, y], [y, x]])*(x^2 + y)";
    sfac_black_box *box;
    sfac_oracle *oracle;
    OK(sfac_black_box_parse(ring, source, strlen(source), NULL, &box, NULL));
    OK(sfac_black_box_oracle(box, NULL, &oracle, NULL));
    sfac_black_box_free(box);
    CHECK(sfac_pattern_count(sfac_oracle_pattern(oracle)) == 3);

    sfac_poly *x = parsed(ring, "2"), *y = parsed(ring, "-4"), *values[3];
    const sfac_poly *point[] = {x, y};
    FAILS(sfac_oracle_evaluate(oracle, point, 2, NULL, values, 2, &error),
          SFAC_ERROR_INVALID_ARGUMENT, "room for 3");
    FAILS(sfac_oracle_evaluate(oracle, point, 1, NULL, values, 3, &error),
          SFAC_ERROR_INVALID_ARGUMENT, "each of the 2");
    CHECK(values[0] == NULL);
    OK(sfac_oracle_evaluate(oracle, point, 2, NULL, values, 3, NULL));
    CHECK(sfac_poly_term_count(values[0]) == 1 && sfac_poly_term_count(values[1]) == 1);
    PRINTS(values[2], "0");
    for (int i = 0; i < 3; i++) sfac_poly_free(values[i]);
    sfac_poly_free(x);
    sfac_poly_free(y);
    sfac_oracle_free(oracle);
    sfac_ring_free(ring);
}

int main(void) {
    explicit_polynomials();
    callbacks();
    oracles();
    return 0;
}
