// Towers, rational functions and absolute factors.
#include "check.h"

static void terms_stay_in_the_radicals(void) {
    sfac_ring *ring = ring_over("Q(sqrt(2),sqrt(3),sqrt(6))", 1);
    const sfac_field *field = sfac_ring_field(ring);
    CHECK(sfac_field_degree(field) == 4 && sfac_field_generator_count(field) == 3);
    CHECK(sfac_field_generator_degree(field, 1) == 2 && sfac_field_generator_degree(field, 2) == 1);
    CHECK(sfac_field_generator_degree(field, 3) == 0 && sfac_field_generator_degree(NULL, 0) == 0);
    const uint32_t exponents[] = {1};
    const int64_t coordinates[] = {1, 0, 0, 5};
    MAKES(sfac_poly_from_int64(ring, 1, exponents, coordinates, NULL, NULL, &made, NULL),
          "(5*sqrt(2)*sqrt(3) + 1)*x");
    sfac_ring_free(ring);
}

static void rational_functions_come_out_as_quotients(void) {
    sfac_ring *ring = ring_over("GF(7)(s,t)", 1);
    const sfac_field *field = sfac_ring_field(ring);
    CHECK(sfac_field_kind(field) == SFAC_FIELD_FUNCTIONS && sfac_field_parameter_count(field) == 2);
    GIVES(sfac_field_parameter_name(field, 1, &text, NULL), "t");
    char *name;
    FAILS(sfac_field_parameter_name(field, 2, &name, &error), SFAC_ERROR_INVALID_ARGUMENT, "range");
    sfac_poly *f = parsed(ring, "x/s + 1/t");
    MAKES(sfac_poly_numerator(f, &made, NULL), "x*t + s");
    MAKES(sfac_poly_denominator(f, &made, NULL), "s*t");
    int64_t values[2];
    FAILS(sfac_poly_to_int64(f, SFAC_NUMERATORS, values, 2, &error), SFAC_ERROR_UNSUPPORTED,
          "numerator");
    sfac_poly_free(f);
    sfac_ring_free(ring);
}

static void absolute_factors_have_their_own_fields(void) {
    sfac_ring *ring = ring_over("Z", 2);
    sfac_poly *f = parsed(ring, "3*(x^2 + y^2)^2*(x + 1)");
    sfac_absolute *result;
    OK(sfac_factor_absolutely(f, NULL, &result, NULL));
    CHECK(sfac_absolute_count(result) == 2 && sfac_absolute_factor(result, 2) == NULL);
    CHECK(sfac_absolute_conjugates(result, 0) == 1 && sfac_absolute_conjugates(result, 1) == 2);
    CHECK(sfac_absolute_multiplicity(result, 1) == 2 && sfac_absolute_count(NULL) == 0);
    PRINTS(sfac_absolute_unit(result), "3");
    const sfac_poly *line = sfac_absolute_factor(result, 1);
    GIVES(sfac_field_to_string(sfac_ring_field(sfac_poly_ring(line)), &text, NULL), "Q[a]/(a^2 + 1)");
    GIVES(sfac_absolute_to_string(result, &text, NULL), "3*(x + 1)*norm(x - a*y, Q[a]/(a^2 + 1))^2");
    bool answer = false;
    OK(sfac_is_absolutely_irreducible(line, NULL, &answer, NULL));
    CHECK(answer);
    OK(sfac_is_absolutely_irreducible(f, NULL, &answer, NULL));
    CHECK(!answer);
    FAILS(sfac_is_absolutely_irreducible(sfac_absolute_unit(result), NULL, &answer, &error),
          SFAC_ERROR_INVALID_ARGUMENT, "constant");
    sfac_absolute_free(result);
    sfac_poly_free(f);
    sfac_ring_free(ring);
}

int main(void) {
    terms_stay_in_the_radicals();
    rational_functions_come_out_as_quotients();
    absolute_factors_have_their_own_fields();
    return 0;
}
