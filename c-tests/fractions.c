// Rational functions as values.
#include "check.h"

static sfac_fraction *fraction_of(const sfac_ring *ring, const char *text) {
    sfac_fraction *fraction;
    OK(sfac_fraction_parse(ring, text, strlen(text), NULL, &fraction, NULL));
    return fraction;
}

static void check_reads_back(const sfac_fraction *fraction) {
    char *text;
    OK(sfac_fraction_to_string(fraction, &text, NULL));
    sfac_fraction *back = fraction_of(sfac_fraction_ring(fraction), text);
    CHECK(sfac_fraction_equal(back, fraction));
    CHECK(sfac_fraction_hash(back) == sfac_fraction_hash(fraction));
    sfac_fraction_free(back);
    sfac_string_free(text);
}

// `call` writes a fraction to a variable named `made`.
#define HAS_PARTS(call, numerator, denominator)               \
    do {                                                      \
        sfac_fraction *made = NULL;                           \
        OK(call);                                             \
        check_reads_back(made);                               \
        PRINTS(sfac_fraction_numerator(made), numerator);     \
        PRINTS(sfac_fraction_denominator(made), denominator); \
        sfac_fraction_free(made);                             \
    } while (0)

static void arithmetic(void) {
    sfac_ring *ring = ring_over("Q", 2), *residues = ring_over("GF(7)", 1);
    sfac_fraction *f = fraction_of(ring, "(x - 4)^-1"), *g = fraction_of(ring, "x/(2*x + 8)");
    sfac_fraction *shift = fraction_of(ring, "4 - 2*y"), *h = fraction_of(ring, "(x + 3)/(x - 4)");
    HAS_PARTS(sfac_fraction_add(f, g, NULL, &made, NULL), "1/2*x^2 - x + 4", "x^2 - 16");
    HAS_PARTS(sfac_fraction_sub(f, f, NULL, &made, NULL), "0", "1");
    HAS_PARTS(sfac_fraction_mul(f, g, NULL, &made, NULL), "1/2*x", "x^2 - 16");
    HAS_PARTS(sfac_fraction_div(f, g, NULL, &made, NULL), "2*x + 8", "x^2 - 4*x");
    HAS_PARTS(sfac_fraction_neg(f, NULL, &made, NULL), "-1", "x - 4");
    HAS_PARTS(sfac_fraction_pow(g, -2, NULL, &made, NULL), "4*x^2 + 32*x + 64", "x^2");
    HAS_PARTS(sfac_fraction_pow(g, 0, NULL, &made, NULL), "1", "1");
    HAS_PARTS(sfac_fraction_derivative(g, 0, NULL, &made, NULL), "2", "x^2 + 8*x + 16");
    HAS_PARTS(sfac_fraction_to_ring(h, residues, NULL, &made, NULL), "1", "1");
    const size_t variables[] = {0, 1};
    const sfac_fraction *values[] = {shift, f};
    HAS_PARTS(sfac_fraction_substitute(f, variables, values, 1, NULL, &made, NULL), "-1/2", "y");
    HAS_PARTS(sfac_fraction_substitute(shift, variables, values, 2, NULL, &made, NULL), "4*x - 18",
              "x - 4");
    HAS_PARTS(sfac_fraction_substitute(f, NULL, NULL, 0, NULL, &made, NULL), "1", "x - 4");
    CHECK(!sfac_fraction_equal(f, g) && sfac_fraction_memory_size(f) > 0);

    sfac_fraction_factors *factors;
    OK(sfac_fraction_factor(g, NULL, &factors, NULL));
    GIVES(sfac_fraction_factors_to_string(factors, &text, NULL), "1/2*x/(x + 4)");
    sfac_fraction_factors_free(factors);

    // A clone outlives its original and its ring.
    sfac_fraction *kept = sfac_fraction_clone(g);
    sfac_fraction_free(f), sfac_fraction_free(g), sfac_fraction_free(h), sfac_fraction_free(shift);
    sfac_ring_free(ring), sfac_ring_free(residues);
    PRINTS(sfac_fraction_denominator(kept), "x + 4");
    sfac_fraction_free(kept);
}

static void every_sort_of_field(void) {
    const char *cases[][4] = {
        {"Z", "(2*x + 2)/(1 - x^2)", "-2", "x - 1"},
        {"GF(7)", "1/(3*x) + 1/y", "x + 5*y", "x*y"},
        {"GF(4)", "(x + a)/(x^2 + x + 1)", "1", "x + (a + 1)"},
        {"Q(sqrt(2))", "(x - sqrt(2))/(x^2 - 2)", "1", "x + sqrt(2)"},
        {"Q(t)", "(x + 1)/(t*x + t^2)", "(x + 1)/t", "x + t"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        sfac_ring *ring = ring_over(cases[i][0], 2);
        HAS_PARTS(sfac_fraction_parse(ring, cases[i][1], strlen(cases[i][1]), NULL, &made, NULL),
                  cases[i][2], cases[i][3]);
        sfac_ring_free(ring);
    }
}

static void from_polynomials_and_readings(void) {
    sfac_ring *ring = ring_over("Q", 1);
    sfac_poly *above = parsed(ring, "x^2 - 1"), *below = parsed(ring, "2 - 2*x^3");
    HAS_PARTS(sfac_fraction_new(above, below, NULL, &made, NULL), "-1/2*x - 1/2", "x^2 + x + 1");
    HAS_PARTS(sfac_fraction_from_poly(above, &made, NULL), "x^2 - 1", "1");

    const char *list = "[1/x, 1/(x + 1)]";
    sfac_reading *reading;
    OK(sfac_read(NULL, NULL, 0, list, strlen(list), 0, NULL, &reading, NULL));
    const sfac_fraction *f = sfac_reading_fraction(reading, 0), *g = sfac_reading_fraction(reading, 1);
    HAS_PARTS(sfac_fraction_sub(f, g, NULL, &made, NULL), "1", "x^2 + x");
    CHECK(!sfac_reading_fraction(reading, 2) && !sfac_reading_fraction(NULL, 0));
    sfac_reading_free(reading);
    sfac_poly_free(above), sfac_poly_free(below);
    sfac_ring_free(ring);
}

static void failures(void) {
    sfac_ring *ring = ring_over("Q", 1), *integers = ring_over("Z", 1);
    sfac_fraction *f = fraction_of(ring, "1/x"), *zero = fraction_of(ring, "0"), *out = f;
    sfac_fraction *other = fraction_of(integers, "1/x");
    const sfac_fraction *values[] = {zero, NULL};
    const size_t variable = 0;
    const sfac_status invalid = SFAC_ERROR_INVALID_ARGUMENT;
    FAILS(sfac_fraction_div(f, zero, NULL, &out, &error), invalid, "zero");
    CHECK(out == NULL);
    FAILS(sfac_fraction_pow(zero, -1, NULL, &out, &error), invalid, "zero");
    FAILS(sfac_fraction_substitute(f, &variable, values, 1, NULL, &out, &error), invalid, "zero");
    FAILS(sfac_fraction_substitute(f, &variable, values + 1, 1, NULL, &out, &error), invalid, "NULL");
    FAILS(sfac_fraction_derivative(f, 1, NULL, &out, &error), invalid, "variable");
    FAILS(sfac_fraction_add(f, NULL, NULL, &out, &error), invalid, "NULL");
    FAILS(sfac_fraction_add(f, other, NULL, &out, &error), SFAC_ERROR_RING_MISMATCH, "ring");
    FAILS(sfac_fraction_pow(f, INT64_MIN, NULL, &out, &error), SFAC_ERROR_LIMIT, "");
    sfac_fraction *two = fraction_of(integers, "2");
    FAILS(sfac_fraction_div(other, two, NULL, &out, &error), SFAC_ERROR_NOT_DIVISIBLE, "Q");
    sfac_fraction_free(two);
    FAILS(sfac_fraction_parse(integers, "x/2", 3, NULL, &out, &error), SFAC_ERROR_PARSE, "Q");
    FAILS(sfac_fraction_parse(ring, "1/y", 3, NULL, &out, &error), SFAC_ERROR_PARSE, "`y`");
    CHECK(!sfac_fraction_equal(f, other) && !sfac_fraction_equal(f, NULL));
    CHECK(!sfac_fraction_equal(NULL, NULL) && !sfac_fraction_clone(NULL) && !sfac_fraction_ring(NULL));
    CHECK(!sfac_fraction_numerator(NULL) && !sfac_fraction_denominator(NULL));
    CHECK(sfac_fraction_hash(NULL) == 0 && sfac_fraction_memory_size(NULL) == 0);
    sfac_fraction_free(f), sfac_fraction_free(zero), sfac_fraction_free(other), sfac_fraction_free(NULL);
    sfac_ring_free(ring), sfac_ring_free(integers);
}

int main(void) {
    arithmetic();
    every_sort_of_field();
    from_polynomials_and_readings();
    failures();
    return 0;
}
