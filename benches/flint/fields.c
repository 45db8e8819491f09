// Prints what a field that is new to the adapter costs: the CPU time of factoring one input in
// FLINT, and in the adapter's first call, its second, and the mean of many.
//
//     cc -O2 benches/flint/fields.c -lflint -lgmp -ldl -pthread -o fields
//     ./fields ADAPTER
//
// With SPARSEFAC_FLINT_TAKE=all this shows where the prices of bindings/flint/price.c belong.
#include <dlfcn.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include <gmp.h>

#include <flint/fmpz.h>
#include <flint/fmpz_mod_mpoly_factor.h>
#include <flint/fmpz_mpoly_factor.h>
#include <flint/fq_nmod_mpoly_factor.h>
#include <flint/nmod_mpoly_factor.h>

static const char *NAMES[] = {"x", "y", "z"};
static const char *const INPUTS[] = {
    "x*y + x", "x^3*y + 5*y^5 + 11*x + 7*z^4 + 1",
    "(x^3*y + 5*x*y^3*z + y^2*z^3 + x*z + 1)*(x^3*z^3 + x^2*y + 7*y^3 + x*y*z^2 + 5)"};
enum { SHAPES = sizeof INPUTS / sizeof *INPUTS };

static void *adapter;

static double cpu_microseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec * 1e6 + (double)now.tv_nsec * 1e-3;
}

// A thread's first call sets up its memory.
static void warm_up(void) {
    __typeof__(fmpz_mpoly_factor) *adapted = dlsym(adapter, "fmpz_mpoly_factor");
    fmpz_mpoly_ctx_t ctx;
    fmpz_mpoly_t f;
    fmpz_mpoly_factor_t list;
    fmpz_mpoly_ctx_init(ctx, 3, ORD_LEX);
    fmpz_mpoly_init(f, ctx), fmpz_mpoly_factor_init(list, ctx);
    fmpz_mpoly_set_str_pretty(f, INPUTS[SHAPES - 1], NAMES, ctx);
    adapted(list, f, ctx);
    fmpz_mpoly_factor_clear(list, ctx), fmpz_mpoly_clear(f, ctx), fmpz_mpoly_ctx_clear(ctx);
}

// The first call, the second, and the mean of those that fill 20 ms.
#define TIME(times, call)                                                    \
    do {                                                                     \
        const double start = cpu_microseconds();                             \
        double spent = 0;                                                    \
        long calls = 0;                                                      \
        for (; calls < 2 || spent < 2e4; calls++) {                          \
            if (!(call)) abort();                                            \
            const double before = spent;                                     \
            spent = cpu_microseconds() - start;                              \
            if (calls < 2) times[calls] = spent - before;                    \
        }                                                                    \
        times[2] = spent / (double)calls;                                    \
    } while (0)

// Each input has a thread of its own, to which the field is new.
#define RACE(ring)                                                                              \
    typedef struct {                                                                            \
        const ring##_ctx_struct *ctx;                                                           \
        const char *text;                                                                       \
    } ring##_input;                                                                             \
    static void *ring##_race_one(void *data) {                                                  \
        const ring##_input *input = data;                                                       \
        __typeof__(ring##_factor) *adapted = dlsym(adapter, #ring "_factor");                   \
        double theirs[3], ours[3];                                                              \
        ring##_t f;                                                                             \
        ring##_factor_t list;                                                                   \
        ring##_init(f, input->ctx), ring##_factor_init(list, input->ctx);                       \
        ring##_set_str_pretty(f, input->text, NAMES, input->ctx);                               \
        warm_up();                                                                              \
        TIME(theirs, ring##_factor(list, f, input->ctx));                                       \
        TIME(ours, adapted(list, f, input->ctx));                                               \
        printf(" | %8.0f %8.0f %8.0f %8.0f", theirs[2], ours[0], ours[1], ours[2]);             \
        ring##_factor_clear(list, input->ctx), ring##_clear(f, input->ctx);                     \
        return NULL;                                                                            \
    }                                                                                           \
    static void ring##_race(ring##_ctx_t ctx) {                                                 \
        for (size_t shape = 0; shape < SHAPES; shape++) {                                       \
            pthread_t thread;                                                                   \
            pthread_create(&thread, NULL, ring##_race_one, &(ring##_input){ctx, INPUTS[shape]}); \
            pthread_join(thread, NULL);                                                         \
        }                                                                                       \
        putchar('\n'), fflush(stdout);                                                          \
        ring##_ctx_clear(ctx);                                                                  \
    }

RACE(nmod_mpoly)
RACE(fmpz_mod_mpoly)
RACE(fq_nmod_mpoly)

int main(int count, char **arguments) {
    if (count < 2 || !(adapter = dlopen(arguments[1], RTLD_NOW | RTLD_LOCAL))) {
        puts(count < 2 ? "usage: fields ADAPTER" : dlerror());
        return 2;
    }
    printf("%-28s", "microseconds");
    for (size_t shape = 0; shape < SHAPES; shape++)
        printf(" | %8s %8s %8s %8s", "FLINT", "first", "second", "mean");
    putchar('\n');

    const ulong primes[] = {32003, 2, 3, 7, 31, 101, 509, 2147483647, 18446744073709551557u};
    for (size_t i = 0; i < sizeof primes / sizeof *primes; i++) {
        nmod_mpoly_ctx_t ctx;
        nmod_mpoly_ctx_init(ctx, 3, ORD_LEX, primes[i]);
        printf("%-28lu", primes[i]);
        nmod_mpoly_race(ctx);
    }
    const ulong mersenne[] = {127, 521, 1279, 2281, 4423};
    for (size_t i = 0; i < sizeof mersenne / sizeof *mersenne; i++) {
        fmpz_t prime = {1};
        fmpz_mod_mpoly_ctx_t ctx;
        fmpz_mul_2exp(prime, prime, mersenne[i]), fmpz_sub_ui(prime, prime, 1);
        fmpz_mod_mpoly_ctx_init(ctx, 3, ORD_LEX, prime);
        printf("%*s", 28 - printf("2^%lu - 1", mersenne[i]), "");
        fmpz_mod_mpoly_race(ctx);
        fmpz_clear(prime);
    }
    const ulong orders[][2] = {{2, 2},   {2, 8},    {2, 18},    {2, 64},     {2, 409},
                               {3, 2},   {3, 11},   {3, 40},    {3, 200},    {19, 2},
                               {101, 2}, {509, 2},  {32003, 2}, {32003, 8},  {32003, 64},
                               {2147483647, 3},     {18446744073709551557u, 16}};
    for (size_t i = 0; i < sizeof orders / sizeof *orders; i++) {
        fq_nmod_mpoly_ctx_t ctx;
        fq_nmod_mpoly_ctx_init_deg(ctx, 3, ORD_LEX, orders[i][0], (slong)orders[i][1]);
        printf("%*s", 28 - printf("%lu^%lu", orders[i][0], orders[i][1]), "");
        fq_nmod_mpoly_race(ctx);
    }
    return 0;
}
