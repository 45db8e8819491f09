// Each way of stopping a job ends it with its status, and the library works afterwards.
#include "system.h"

#include <signal.h>

// Within the default budget, but far too slow to finish.
static const char SLOW[] = "(x + y + z + 1)^100 * (x - y + 2*z + 3)^100";
static const char PRODUCT[] = "(x^3*y + 2*z^2*x + y*z + 5)*(x^2*z^2 + 3*y^3 + x*y + z + 7)";

static sfac_ring *ring;
static sfac_cancel *cancel;

static sfac_status expand_slowly(const sfac_options *options, sfac_error **error) {
    sfac_poly *poly;
    return sfac_poly_parse(ring, SLOW, strlen(SLOW), options, &poly, error);
}

static void trip_in_handler(int number) {
    (void)number;
    sfac_cancel_trip(cancel);
}

static void trip_in_thread(void) { sfac_cancel_trip(cancel); }

static int32_t raise_a_signal(void *data, int32_t phase, uint64_t done, uint64_t total) {
    (void)data, (void)phase, (void)done, (void)total;
    return sfac_cancel_is_tripped(cancel) ? 0 : raise(SIGINT);
}

static int32_t start_a_thread(void *data, int32_t phase, uint64_t done, uint64_t total) {
    (void)data, (void)phase, (void)done, (void)total;
    thread other;
    thread_start(&other, trip_in_thread, 1 << 20);
    thread_join(&other);
    return 0;
}

static int32_t count_down(void *data, int32_t phase, uint64_t done, uint64_t total) {
    CHECK(phase >= SFAC_PHASE_PARSE && (total == 0 || done <= total));
    return --*(int *)data <= 0;
}

int main(void) {
    ring = ring_over("Z", 3);
    cancel = sfac_cancel_new();
    sfac_options *options = sfac_options_new();
    sfac_poly *poly = parsed(ring, PRODUCT);
    sfac_factorization *result;

    sfac_options_set_timeout_ms(options, 20);
    FAILS(expand_slowly(options, &error), SFAC_ERROR_TIMEOUT, "time-out");
    sfac_options_set_timeout_ms(options, 0);

    sfac_options_set_memory_budget(options, 1 << 20);
    FAILS(expand_slowly(options, &error), SFAC_ERROR_LIMIT, "memory budget");
    sfac_options_set_memory_budget(options, 0);

    int calls_left = 3;
    sfac_options_set_progress(options, count_down, &calls_left);
    FAILS(expand_slowly(options, &error), SFAC_ERROR_CANCELLED, "callback");
    CHECK(calls_left == 0);
    FAILS(sfac_factor(poly, options, &result, &error), SFAC_ERROR_CANCELLED, "callback");

    sfac_options_set_cancel(options, cancel);
    signal(SIGINT, trip_in_handler);
    sfac_options_set_progress(options, raise_a_signal, NULL);
    FAILS(expand_slowly(options, &error), SFAC_ERROR_CANCELLED, "cancelled");
    sfac_cancel_reset(cancel);
    CHECK(!sfac_cancel_is_tripped(cancel));

    sfac_options_set_progress(options, start_a_thread, NULL);
    FAILS(expand_slowly(options, &error), SFAC_ERROR_CANCELLED, "cancelled");
    sfac_options_set_progress(options, NULL, NULL);
    sfac_cancel_free(cancel);
    FAILS(sfac_factor(poly, options, &result, &error), SFAC_ERROR_CANCELLED, "cancelled");

    sfac_options_set_cancel(options, NULL);
    OK(sfac_factor(poly, options, &result, NULL));
    CHECK(sfac_factorization_count(result) == 2);
    sfac_factorization_free(result);
    sfac_poly_free(poly);
    sfac_options_free(options);
    sfac_ring_free(ring);
    return 0;
}
