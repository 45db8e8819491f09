// Factoring in each kind of field, reading the result, and freeing in any order.
#include "check.h"

static void factors_as(const char *field, const char *source, const char *expected) {
    sfac_ring *ring = ring_over(field, 3);
    sfac_poly *poly = parsed(ring, source);
    sfac_factorization *result;
    OK(sfac_factor(poly, NULL, &result, NULL));
    GIVES(sfac_factorization_to_string(result, &text, NULL), expected);
    sfac_factorization_free(result);
    sfac_poly_free(poly);
    sfac_ring_free(ring);
}

static void reads_a_result_that_outlives_its_inputs(void) {
    sfac_ring *ring = ring_over("Z", 2);
    sfac_poly *poly = parsed(ring, "-6*(x + y)^3*(x^2 + y + 1)");
    sfac_ring_free(ring);
    sfac_options *options = sfac_options_new();
    sfac_options_set_seed(options, 99);
    sfac_options_set_threads(options, 0);
    OK(sfac_options_set_method(options, SFAC_METHOD_SPARSE_HENSEL));
    sfac_factorization *result;
    sfac_error *error = (sfac_error *)&result;
    OK(sfac_factor(poly, options, &result, &error));
    CHECK(error == NULL);
    sfac_options_free(options);
    sfac_poly_free(poly);

    CHECK(sfac_factorization_count(result) == 2);
    PRINTS(sfac_factorization_unit(result), "-6");
    PRINTS(sfac_factorization_factor(result, 0), "x + y");
    CHECK(sfac_factorization_multiplicity(result, 0) == 3);
    CHECK(sfac_factorization_multiplicity(result, 1) == 1);
    CHECK(sfac_factorization_factor(result, 2) == NULL);
    CHECK(sfac_factorization_multiplicity(result, SIZE_MAX) == 0);
    sfac_poly *kept = sfac_poly_clone(sfac_factorization_factor(result, 1));
    sfac_factorization_free(result);
    PRINTS(kept, "x^2 + y + 1");
    GIVES(sfac_field_to_string(sfac_ring_field(sfac_poly_ring(kept)), &text, NULL), "Z");
    sfac_poly_free(kept);
}

static void decomposes(void) {
    sfac_ring *ring = ring_over("Z", 2);
    sfac_poly *poly = parsed(ring, "4*(x + 1)^3*(y^2 - x^2)");
    sfac_factorization *parts;
    OK(sfac_squarefree(poly, NULL, &parts, NULL));
    GIVES(sfac_factorization_to_string(parts, &text, NULL), "-4*(x^2 - y^2)*(x + 1)^3");
    sfac_factorization_free(parts);
    sfac_poly_free(poly);
    sfac_ring_free(ring);
}

int main(void) {
    decomposes();
    reads_a_result_that_outlives_its_inputs();
    factors_as("Z", "-360", "-360");
    factors_as("Q", "x^2/4 - y^2/9", "1/36*(3*x - 2*y)*(3*x + 2*y)");
    factors_as("GF(2)", "x^2 + y^2*z^2", "(x + y*z)^2");
    factors_as("GF(5)", "2*x^2 + 2*y^2", "2*(x + 2*y)*(x + 3*y)");
    factors_as("GF(4)", "x^2 + x*y + y^2", "(x + a*y)*(x + (a + 1)*y)");
    factors_as("GF(2^89 - 1)", "x^2 + 3*x*y + 2*y^2", "(x + y)*(x + 2*y)");
    factors_as("Q[i]/(i^2 + 1)", "(1 + i)*(x^2 + y^2)", "(i + 1)*(x - i*y)*(x + i*y)");
    return 0;
}
