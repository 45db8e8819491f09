// Versions, fields, rings and arithmetic.
#include "check.h"

static void versions_agree(void) {
    char version[32];
    sprintf(version, "%d.%d.%d", SFAC_VERSION_MAJOR, SFAC_VERSION_MINOR, SFAC_VERSION_PATCH);
    CHECK(strcmp(sfac_version(), version) == 0);
    CHECK(sfac_version_number() == SFAC_VERSION_NUMBER);
}

static void fields_and_rings_describe_themselves(void) {
    sfac_field *field, *spelled;
    OK(sfac_field_parse("gf(4)", &field, NULL));
    OK(sfac_field_parse_with("GF(2)[a]/(1 + a + a^2)", NULL, &spelled, NULL));
    CHECK(sfac_field_equal(field, spelled));
    CHECK(sfac_field_degree(field) == 2);
    GIVES(sfac_field_to_string(field, &text, NULL), "GF(2)[a]/(a^2 + a + 1)");
    GIVES(sfac_field_characteristic(field, &text, NULL), "2");
    GIVES(sfac_field_generator_name(field, 0, &text, NULL), "a");
    sfac_field_free(spelled);

    sfac_field *copy = sfac_field_clone(field);
    sfac_field_free(field);
    sfac_ring *ring, *named = ring_over("GF(2^2)", 2);
    OK(sfac_ring_for_text(copy, "y + a*x + z", 7, NULL, &ring, NULL));
    sfac_field_free(copy);
    CHECK(sfac_ring_equal(ring, named));
    sfac_ring *other = sfac_ring_clone(ring);
    sfac_ring_free(ring);
    CHECK(sfac_ring_variable_count(other) == 2);
    GIVES(sfac_ring_variable_name(other, 1, &text, NULL), "y");
    MAKES(sfac_poly_variable(other, 1, &made, NULL), "y");
    sfac_ring_free(other);
    sfac_ring_free(named);
}

static void computes(void) {
    sfac_ring *ring = ring_over("Q", 2), *twin = ring_over("QQ", 2);
    sfac_poly *f = parsed(ring, "x^2 - y^2"), *g = parsed(twin, "2*x + 2*y");
    MAKES(sfac_poly_add(f, g, NULL, &made, NULL), "x^2 + 2*x - y^2 + 2*y");
    MAKES(sfac_poly_sub(f, f, NULL, &made, NULL), "0");
    MAKES(sfac_poly_mul(g, g, NULL, &made, NULL), "4*x^2 + 8*x*y + 4*y^2");
    MAKES(sfac_poly_pow(f, 2, NULL, &made, NULL), "x^4 - 2*x^2*y^2 + y^4");
    MAKES(sfac_poly_neg(f, NULL, &made, NULL), "-x^2 + y^2");
    MAKES(sfac_poly_div_exact(f, g, NULL, &made, NULL), "1/2*x - 1/2*y");
    MAKES(sfac_poly_gcd(f, g, NULL, &made, NULL), "x + y");
    MAKES(sfac_poly_derivative(f, 1, NULL, &made, NULL), "-2*y");
    MAKES(sfac_poly_parse(ring, "x + yGARBAGE", 5, NULL, &made, NULL), "x + y");

    sfac_poly *zero = parsed(ring, "0"), *third = parsed(ring, "1/3");
    const sfac_poly *point[] = {zero, third};
    MAKES(sfac_poly_evaluate(f, point, 2, NULL, &made, NULL), "-1/9");

    uint32_t degrees[2];
    OK(sfac_poly_degrees(f, degrees, 2, NULL));
    CHECK(degrees[0] == 2 && degrees[1] == 2);
    CHECK(sfac_poly_total_degree(g) == 1 && sfac_poly_term_count(g) == 2);
    sfac_poly *same = parsed(twin, "(x - y)(x + y)");
    CHECK(sfac_poly_equal(f, same) && !sfac_poly_equal(f, g));

    sfac_poly *all[] = {f, g, zero, third, same};
    for (size_t i = 0; i < 5; i++) sfac_poly_free(all[i]);
    sfac_ring_free(ring);
    sfac_ring_free(twin);
}

int main(void) {
    versions_agree();
    fields_and_rings_describe_themselves();
    computes();
    return 0;
}
