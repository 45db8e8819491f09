// A host may round, flush and trap as it likes: the answers stay, and so does its own state.
#define _GNU_SOURCE
#include "system.h"

#include <fenv.h>
#if defined(__x86_64__) || defined(_M_X64)
#define HAS_SSE
#include <xmmintrin.h>
#endif

typedef struct {
    int rounding;
    bool flushes, traps;
} setting;

// All that a host can see of its state.
typedef struct {
    int rounding, traps, flags;
    uint64_t control;
} state;

static const setting standard = {FE_TONEAREST, false, false};
static state expected;
static long callbacks;

static state current(void) {
    state now = {fegetround(), 0, fetestexcept(FE_ALL_EXCEPT), 0};
#ifdef __GLIBC__
    now.traps = fegetexcept();
#endif
#if defined(HAS_SSE)
    now.control = _mm_getcsr();
#elif defined(__aarch64__)
    __asm__ volatile("mrs %0, fpcr" : "=r"(now.control));
#endif
    return now;
}

static void apply(setting wanted) {
    fesetenv(FE_DFL_ENV);
    fesetround(wanted.rounding);
#ifdef __GLIBC__
    if (wanted.traps) feenableexcept(FE_ALL_EXCEPT);
#endif
#if defined(HAS_SSE)
    if (wanted.traps) _mm_setcsr(_mm_getcsr() & ~0x1e80u);
    if (wanted.flushes) _mm_setcsr(_mm_getcsr() | 0x8040);
#elif defined(__aarch64__)
    if (wanted.flushes) __asm__ volatile("msr fpcr, %0" : : "r"(current().control | 1 << 24));
#endif
}

static void check_state(void) {
    state now = current();
    CHECK(now.rounding == expected.rounding && now.traps == expected.traps);
    CHECK(now.flags == expected.flags && now.control == expected.control);
}

// What each callback does: it finds the host's state, calls the library, and leaves another state.
static void meddle(void) {
    check_state();
    sfac_ring_free(ring_over("GF(7)", 1));
    check_state();
    apply((setting){expected.rounding == FE_UPWARD ? FE_DOWNWARD : FE_UPWARD, true, true});
    count_atomically(&callbacks);
}

static int32_t on_progress(void *data, int32_t phase, uint64_t done, uint64_t total) {
    (void)data, (void)phase, (void)done, (void)total;
    meddle();
    return 0;
}

static void on_trace(void *data, int32_t kind, uint32_t depth, const char *step, const char *detail,
                     uint64_t nanoseconds) {
    (void)data, (void)kind, (void)depth, (void)step, (void)detail, (void)nanoseconds;
    meddle();
}

// For p < 2^50, in C that has no longer integers.
static uint64_t times(uint64_t a, uint64_t b, uint64_t p) {
    uint64_t product = 0;
    for (int shift = 40; shift >= 0; shift -= 10)
        product = ((product << 10) + a * (b >> shift & 1023)) % p;
    return product;
}

// (x + y + z + 1)^2 - x^2*y^2
static int32_t evaluate(void *data, uint64_t p, const uint64_t *points, size_t count,
                        uint64_t *values) {
    (void)data;
    meddle();
    for (size_t i = 0; i < count; i++, points += 3) {
        uint64_t sum = (points[0] + points[1] + points[2] + 1) % p;
        uint64_t product = times(points[0], points[1], p);
        values[i] = (times(sum, sum, p) + p - times(product, product, p)) % p;
    }
    return 0;
}

// Each has two factors. They reach the vector kernels, the transforms, LLL and long integers.
static const char *const cases[][2] = {
    {"Z", "(x+y+z+1)^2 - x^2*y^2"},
    {"Q", "(x^2*y/3 + 7^90*z + x + 1)*(x*z^2 + x*y + y + 2)"},
    {"Z", "(x^8-40*x^6+352*x^4-960*x^2+576)*(x^4-10*x^2+1)"},
    {"GF(2147483647)", "((x+y+1)^5 + z)*((x-y+3)^5 + x*z)"},
    {"GF(1125899906842597)", "((x+2)^130 + y)*((x+3)^130 + y)"},
    {"GF(1073741827^2)", "(x^2 + a*y*z + x + 1)*(x*y + x + z + a)"},
    {"Q[a]/(a^2-2)", "(x+y+1)^2 - 2*z^2"},
};

static char *factored(const char *field, const char *text, const sfac_options *options) {
    sfac_ring *ring = ring_over(field, 3);
    sfac_poly *poly;
    sfac_factorization *result;
    char *printed;
    OK(sfac_poly_parse(ring, text, strlen(text), options, &poly, NULL));
    OK(sfac_factor(poly, options, &result, NULL));
    CHECK(sfac_factorization_count(result) == 2);
    OK(sfac_factorization_to_string(result, &printed, NULL));
    sfac_factorization_free(result);
    sfac_poly_free(poly);
    sfac_ring_free(ring);
    return printed;
}

static void factor_a_black_box(const sfac_options *options) {
    sfac_ring *ring = ring_over("Z", 3);
    sfac_black_box *box;
    sfac_factorization *result;
    OK(sfac_black_box_new(ring, evaluate, NULL, 4, SFAC_CALLBACK_THREAD_SAFE, &box, NULL));
    OK(sfac_black_box_factor(box, options, &result, NULL));
    GIVES(sfac_factorization_to_string(result, &text, NULL),
          "-(x*y - x - y - z - 1)*(x*y + x + y + z + 1)");
    CHECK(sfac_factorization_error_bound(result) == 0x1p-64);
    sfac_factorization_free(result);
    sfac_black_box_free(box);
    FAILS(sfac_poly_parse(ring, "x +", 3, options, &(sfac_poly *){NULL}, &error), SFAC_ERROR_PARSE,
          "expected");
    sfac_ring_free(ring);
}

int main(void) {
    const setting settings[] = {{FE_UPWARD, false, false},
                                {FE_DOWNWARD, true, false},
                                {FE_TOWARDZERO, false, false},
                                {FE_TONEAREST, true, true}};
    enum { CASES = sizeof cases / sizeof *cases };
    char *answers[CASES];
    apply(standard);
    for (size_t i = 0; i < CASES; i++) answers[i] = factored(cases[i][0], cases[i][1], NULL);

    sfac_options *options = sfac_options_new();
    sfac_options_set_threads(options, 2);
    sfac_options_set_progress(options, on_progress, NULL);
    sfac_options_set_trace(options, on_trace, NULL);
    for (size_t s = 0; s < sizeof settings / sizeof *settings; s++) {
        apply(settings[s]);
        // On x86 this raises a flag in the x87 unit, which keeps its own.
        volatile long double third = 1;
        if (!settings[s].traps) third /= 3;
        expected = current();
        callbacks = 0;
        for (size_t i = 0; i < CASES; i++) {
            char *answer = factored(cases[i][0], cases[i][1], (i + s) % 2 ? options : NULL);
            check_state();
            CHECK(strcmp(answer, answers[i]) == 0);
            sfac_string_free(answer);
        }
        CHECK(callbacks > 0);
        factor_a_black_box(options);
        check_state();
    }
    apply(standard);
    sfac_options_free(options);
    for (size_t i = 0; i < CASES; i++) sfac_string_free(answers[i]);
    return 0;
}
