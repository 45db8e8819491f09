// The wide reading, and the factors of a fraction.
#include "check.h"

static sfac_status read_text(const sfac_field *field, const char *const *names, size_t count,
                             const char *text, uint32_t flags, sfac_reading **out,
                             sfac_error **error) {
    return sfac_read(field, names, count, text, strlen(text), flags, NULL, out, error);
}

static void a_list_shares_one_ring(void) {
    sfac_reading *reading;
    OK(read_text(NULL, NULL, 0, "# two\n[0.5*x^2 - sqrt(2), (y^2 - 1)/(2*y^3 + 2*y^2)]", 0, &reading,
                 NULL));
    const sfac_field *field = sfac_ring_field(sfac_reading_ring(reading));
    GIVES(sfac_field_to_string(field, &text, NULL), "Q(sqrt(2))");
    CHECK(sfac_reading_count(reading) == 2 && sfac_reading_warning_count(reading) == 0);
    PRINTS(sfac_reading_numerator(reading, 0), "1/2*x^2 - sqrt(2)");
    PRINTS(sfac_reading_denominator(reading, 0), "1");
    CHECK(!sfac_reading_numerator(reading, 2) && !sfac_reading_denominator(reading, 2));

    sfac_fraction_factors *result;
    OK(sfac_factor_fraction(sfac_reading_numerator(reading, 1), sfac_reading_denominator(reading, 1),
                            NULL, &result, NULL));
    sfac_reading_free(reading);
    CHECK(sfac_fraction_factors_count(result) == 2);
    PRINTS(sfac_fraction_factors_unit(result), "1/2");
    PRINTS(sfac_fraction_factors_factor(result, 1), "y");
    CHECK(sfac_fraction_factors_multiplicity(result, 1) == -2);
    CHECK(!sfac_fraction_factors_factor(result, 2) && !sfac_fraction_factors_multiplicity(result, 2));
    GIVES(sfac_fraction_factors_to_string(result, &text, NULL), "1/2*(y - 1)/y^2");
    sfac_fraction_factors_free(result);
}

static void declarations_settle_doubts(void) {
    sfac_reading *reading;
    FAILS(read_text(NULL, NULL, 0, "x\n-2xy", 0, &reading, &error), SFAC_ERROR_PARSE,
          "line 2, column 1: this line may be an entry of its own");
    const char *titled = "Two squares\nf = x2-y2; 1";
    OK(sfac_read_from("singular", NULL, NULL, 0, titled, strlen(titled), 0, NULL, &reading, NULL));
    PRINTS(sfac_reading_numerator(reading, 0), "x^2 - y^2");
    CHECK(!strcmp(sfac_reading_label(reading, 0), "f"));
    CHECK(!sfac_reading_label(reading, 1) && !sfac_reading_label(reading, 2));
    CHECK(sfac_reading_warning_count(reading) == 1 && !sfac_reading_warning(reading, 1));
    CHECK(strstr(sfac_reading_warning(reading, 0), "skipped as a title"));
    sfac_reading_free(reading);
    FAILS(sfac_read_from("cobol", NULL, NULL, 0, "x", 1, 0, NULL, &reading, &error),
          SFAC_ERROR_INVALID_ARGUMENT, "unknown system");

    const char *names[] = {"y", "x"};
    sfac_ring *ring = ring_over("GF(7)", 0);
    OK(read_text(sfac_ring_field(ring), names, 2, "x\n-2xy", SFAC_READ_LINES, &reading, NULL));
    sfac_ring_free(ring);
    CHECK(sfac_reading_count(reading) == 2 && sfac_reading_warning_count(reading) == 0);
    PRINTS(sfac_reading_numerator(reading, 1), "5*y*x");
    sfac_reading_free(reading);
    FAILS(read_text(NULL, names, 0, "x", 0, &reading, &error), SFAC_ERROR_PARSE, "unknown variable");
}

static void bad_calls_fail(void) {
    sfac_reading *reading;
    FAILS(read_text(NULL, NULL, 0, "x\n1/(x - x)", 0, &reading, &error), SFAC_ERROR_PARSE,
          "line 2, column 2: division by zero");
    CHECK(!reading);
    FAILS(read_text(NULL, NULL, 0, "x", 2, &reading, &error), SFAC_ERROR_INVALID_ARGUMENT, "flags");
    FAILS(read_text(NULL, NULL, 1, "x", 0, &reading, &error), SFAC_ERROR_INVALID_ARGUMENT, "names");
    CHECK(!sfac_reading_ring(NULL) && !sfac_reading_count(NULL) && !sfac_reading_warning(NULL, 0));
    CHECK(!sfac_fraction_factors_unit(NULL) && !sfac_fraction_factors_count(NULL));
    sfac_reading_free(NULL);
    sfac_fraction_factors_free(NULL);

    sfac_ring *ring = ring_over("Z", 1);
    sfac_poly *x = parsed(ring, "x"), *twice = parsed(ring, "2*x"), *zero = parsed(ring, "0");
    sfac_fraction_factors *result;
    FAILS(sfac_factor_fraction(x, zero, NULL, &result, &error), SFAC_ERROR_INVALID_ARGUMENT,
          "division by zero");
    FAILS(sfac_factor_fraction(x, twice, NULL, &result, &error), SFAC_ERROR_NOT_DIVISIBLE, "field Q");
    FAILS(sfac_factor_fraction(x, NULL, NULL, &result, &error), SFAC_ERROR_INVALID_ARGUMENT, "NULL");
    sfac_poly_free(x);
    sfac_poly_free(twice);
    sfac_poly_free(zero);
    sfac_ring_free(ring);
}

int main(void) {
    a_list_shares_one_ring();
    declarations_settle_doubts();
    bad_calls_fail();
    return 0;
}
