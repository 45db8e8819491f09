// Each bad argument gives a status and a message, leaks nothing, and leaves the handles usable.
#include "check.h"

#define INVALID(call, words) FAILS(call, SFAC_ERROR_INVALID_ARGUMENT, words)

static void null_is_harmless(void) {
    sfac_field_free(NULL);
    sfac_ring_free(NULL);
    sfac_poly_free(NULL);
    sfac_factorization_free(NULL);
    sfac_options_free(NULL);
    sfac_cancel_free(NULL);
    sfac_error_free(NULL);
    sfac_string_free(NULL);
    sfac_cancel_trip(NULL);
    sfac_cancel_reset(NULL);
    sfac_options_set_threads(NULL, 2);
    sfac_options_set_cancel(NULL, NULL);
    sfac_options_set_progress(NULL, NULL, NULL);
    CHECK(sfac_options_set_method(NULL, SFAC_METHOD_AUTO) == SFAC_ERROR_INVALID_ARGUMENT);
    CHECK(!sfac_cancel_is_tripped(NULL) && !sfac_poly_equal(NULL, NULL));
    CHECK(!sfac_poly_clone(NULL) && !sfac_poly_ring(NULL) && !sfac_ring_field(NULL));
    CHECK(!sfac_factorization_unit(NULL) && !sfac_factorization_factor(NULL, 0));
    CHECK(sfac_factorization_count(NULL) == 0 && sfac_poly_term_count(NULL) == 0);
    CHECK(strcmp(sfac_error_message(NULL), "") == 0 && sfac_error_status(NULL) == SFAC_OK);
    CHECK(strcmp(sfac_status_name(SFAC_ERROR_LIMIT), "SFAC_ERROR_LIMIT") == 0);
    CHECK(strcmp(sfac_status_name(-5), "unknown") == 0);
}

static void fields_and_rings(void) {
    sfac_field *field;
    sfac_ring *ring;
    INVALID(sfac_field_parse(NULL, &field, &error), "`text` is NULL");
    INVALID(sfac_field_parse("Z", NULL, &error), "`out` is NULL");
    FAILS(sfac_field_parse("R", &field, &error), SFAC_ERROR_PARSE, "unknown field");
    FAILS(sfac_field_parse("GF(15)", &field, &error), SFAC_ERROR_INVALID_FIELD, "prime");
    FAILS(sfac_field_parse("Q[a]/(a^2-1)", &field, &error), SFAC_ERROR_INVALID_FIELD, "reducible");
    FAILS(sfac_field_parse("GF(2^1000000000)", &field, &error), SFAC_ERROR_LIMIT, "limit");
    CHECK(field == NULL);

    OK(sfac_field_parse("GF(9)", &field, NULL));
    const char *names[] = {"x", "x", "a", "2y", NULL, "\xff"};
    INVALID(sfac_ring_new(field, names, 2, &ring, &error), "duplicate variable `x`");
    INVALID(sfac_ring_new(field, names + 2, 1, &ring, &error), "generator");
    INVALID(sfac_ring_new(field, names + 3, 1, &ring, &error), "not a name");
    INVALID(sfac_ring_new(field, names + 4, 1, &ring, &error), "NULL");
    FAILS(sfac_ring_new(field, names + 5, 1, &ring, &error), SFAC_ERROR_PARSE, "UTF-8");
    INVALID(sfac_ring_new(field, NULL, 1, &ring, &error), "`names` is NULL");
    INVALID(sfac_ring_new(NULL, names, 1, &ring, &error), "`field` is NULL");
    FAILS(sfac_ring_new(field, names, SIZE_MAX, &ring, &error), SFAC_ERROR_LIMIT, "variables");
    OK(sfac_ring_new(field, NULL, 0, &ring, NULL));
    MAKES(sfac_poly_parse(ring, "a^8", 3, NULL, &made, NULL), "1");
    sfac_ring_free(ring);
    sfac_field_free(field);
}

static void text_errors_have_a_place(const sfac_ring *ring) {
    sfac_poly *poly = (sfac_poly *)&poly;
    sfac_error *report;
    CHECK(sfac_poly_parse(ring, "x +\n  1.5", 9, NULL, &poly, &report) == SFAC_ERROR_PARSE);
    CHECK(poly == NULL && sfac_error_line(report) == 2 && sfac_error_column(report) == 3);
    sfac_error_free(report);
    FAILS(sfac_poly_parse(ring, "x+\xc3", 3, NULL, &poly, &error), SFAC_ERROR_PARSE, "column 3");
    FAILS(sfac_poly_parse(ring, "x\0+1", 4, NULL, &poly, &error), SFAC_ERROR_PARSE, "U+0000");
    FAILS(sfac_poly_parse(ring, NULL, 0, NULL, &poly, &error), SFAC_ERROR_PARSE, "empty");
    FAILS(sfac_poly_parse(ring, "9^9^9^9", 7, NULL, &poly, &error), SFAC_ERROR_LIMIT, "limit");
    INVALID(sfac_poly_parse(ring, NULL, 1, NULL, &poly, &error), "`text` is NULL");
    INVALID(sfac_poly_parse(ring, "x", SIZE_MAX, NULL, &poly, &error), "longer than memory");
    CHECK(sfac_poly_parse(ring, "(", 1, NULL, &poly, NULL) == SFAC_ERROR_PARSE);
}

static void arithmetic(const sfac_ring *ring) {
    sfac_ring *other = ring_over("GF(7)", 2);
    sfac_poly *f = parsed(ring, "x + y"), *g = parsed(other, "x + y"), *out;
    sfac_poly *zero = parsed(ring, "0"), *two = parsed(ring, "2");
    sfac_factorization *result;
    char *name;
    uint32_t degree;
    FAILS(sfac_poly_add(f, g, NULL, &out, &error), SFAC_ERROR_RING_MISMATCH, "fields differ");
    FAILS(sfac_poly_div_exact(f, two, NULL, &out, &error), SFAC_ERROR_NOT_DIVISIBLE, "remainder");
    FAILS(sfac_poly_pow(f, UINT64_MAX, NULL, &out, &error), SFAC_ERROR_LIMIT, "limit");
    INVALID(sfac_poly_div_exact(f, zero, NULL, &out, &error), "division by zero");
    INVALID(sfac_poly_mul(f, NULL, NULL, &out, &error), "`b` is NULL");
    INVALID(sfac_poly_derivative(f, 2, NULL, &out, &error), "out of range");
    INVALID(sfac_poly_variable(ring, SIZE_MAX, &out, &error), "out of range");
    INVALID(sfac_ring_variable_name(ring, 2, &name, &error), "out of range");
    INVALID(sfac_poly_degrees(f, &degree, 1, &error), "needs room");
    INVALID(sfac_factor(zero, NULL, &result, &error), "zero");
    INVALID(sfac_factor(NULL, NULL, &result, &error), "`poly` is NULL");
    const sfac_poly *point[] = {two, f, NULL};
    INVALID(sfac_poly_evaluate(f, point, 1, NULL, &out, &error), "one constant for each");
    INVALID(sfac_poly_evaluate(f, point, 2, NULL, &out, &error), "one constant for each");
    INVALID(sfac_poly_evaluate(f, point + 1, 2, NULL, &out, &error), "NULL");
    MAKES(sfac_poly_mul(f, two, NULL, &made, NULL), "2*x + 2*y");

    sfac_poly *all[] = {f, g, zero, two};
    for (size_t i = 0; i < 4; i++) sfac_poly_free(all[i]);
    sfac_ring_free(other);
}

int main(void) {
    null_is_harmless();
    fields_and_rings();
    sfac_ring *ring = ring_over("Z", 2);
    text_errors_have_a_place(ring);
    arithmetic(ring);
    sfac_ring_free(ring);
    sfac_options *options = sfac_options_new();
    CHECK(sfac_options_set_method(options, 3) == SFAC_ERROR_INVALID_ARGUMENT);
    sfac_options_free(options);
    return 0;
}
