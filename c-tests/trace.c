// The trace callback hears balanced steps, also from a call that fails.
#include "check.h"

typedef struct {
    uint32_t open;
    int ended, lifts;
    sfac_cancel *cancel;
} story;

static void listen(void *data, int32_t kind, uint32_t depth, const char *step, const char *detail,
                   uint64_t nanoseconds) {
    story *heard = data;
    if (kind == SFAC_TRACE_END) {
        CHECK(heard->open-- > 0 && strlen(detail) > 0);
        heard->ended++;
    } else {
        CHECK(nanoseconds == 0);
    }
    CHECK(depth == heard->open);
    CHECK((kind == SFAC_TRACE_NOTE) == (strlen(step) == 0));
    if (kind == SFAC_TRACE_BEGIN) {
        heard->open++;
        heard->lifts += strcmp(step, "sparse Hensel lifting") == 0;
        sfac_cancel_trip(heard->cancel);
    }
}

int main(void) {
    sfac_ring *ring = ring_over("Z", 3);
    sfac_poly *f = parsed(ring, "(x^2*y+x*z+y*z+x+1)*(x^2*z+x*y+y*z+x+2)");
    sfac_options *options = sfac_options_new();
    sfac_factorization *result;
    story heard = {0};
    OK(sfac_options_set_method(options, SFAC_METHOD_SPARSE_HENSEL));
    sfac_options_set_trace(options, listen, &heard);
    OK(sfac_factor(f, options, &result, NULL));
    CHECK(sfac_factorization_count(result) == 2 && heard.open == 0 && heard.lifts > 0);
    sfac_factorization_free(result);

    heard = (story){.cancel = sfac_cancel_new()};
    sfac_options_set_cancel(options, heard.cancel);
    CHECK(sfac_factor(f, options, &result, NULL) == SFAC_ERROR_CANCELLED);
    CHECK(heard.open == 0 && heard.ended > 0);

    heard.ended = 0;
    sfac_cancel_reset(heard.cancel);
    sfac_options_set_trace(options, NULL, NULL);
    sfac_options_set_trace(NULL, listen, NULL);
    OK(sfac_factor(f, options, &result, NULL));
    CHECK(heard.ended == 0);
    sfac_factorization_free(result);
    sfac_cancel_free(heard.cancel);
    sfac_options_free(options);
    sfac_poly_free(f);
    sfac_ring_free(ring);
}
