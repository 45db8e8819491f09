// Prints FLINT's CPU time over the adapter's, for each type, kind of call and size of input.
//
//     cc -O2 benches/flint/calls.c -lflint -lgmp -ldl -o calls
//     ./calls ADAPTER [SEED]
//
// With SPARSEFAC_FLINT_TAKE=all this shows where the thresholds of bindings/flint/policy.c belong.
// The adapter is opened privately, so that FLINT never calls it.
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include <gmp.h>

#include <flint/fmpz.h>
#include <flint/fmpz_mod_mpoly_factor.h>
#include <flint/fmpz_mpoly_factor.h>
#include <flint/fq_nmod_mpoly_factor.h>
#include <flint/nmod_mpoly_factor.h>

#if __FLINT_RELEASE < 30200
#define flint_rand_init flint_randinit
#endif

#define JOINED(ring, name) ring##_##name
#define EXPANDED(ring, name) JOINED(ring, name)
#define OF_RING(name) EXPANDED(RING, name)
#define QUOTED(name) #name
#define NAME_OF(name) QUOTED(name)
#define CHOSEN(name) \
    (adapted ? (__typeof__(OF_RING(name)) *)dlsym(adapter, NAME_OF(OF_RING(name))) : OF_RING(name))

enum { PRODUCT, IRREDUCIBLE, SQUAREFREE, SQUARE, COPRIME, DIVISOR, COMMON, COFACTORS, KINDS };
enum { INPUTS = 3 };

// The variables, and the terms and the bound on exponents of each of the factors f, g and h.
static const struct {
    slong variables, terms;
    ulong bound;
} SHAPES[] = {{1, 3, 4},  {1, 100, 100}, {2, 2, 3},    {2, 4, 4},  {2, 16, 6},
              {2, 60, 9}, {3, 4, 3},     {3, 12, 4},   {3, 60, 6}, {4, 2, 3},
              {4, 4, 3},  {4, 8, 4},     {4, 24, 5},   {8, 4, 3},  {8, 10, 3},
              {3, 4, 30}, {3, 12, 30},   {3, 12, 100}, {6, 8, 20}};

static void *adapter;
static flint_rand_t state;

static double cpu_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

#define RING fmpz_mpoly
#define NEW_CONTEXT fmpz_mpoly_ctx_init(ctx, variables, ORD_LEX)
#define RANDOM(f, terms, bound) fmpz_mpoly_randtest_bound(f, state, terms, (ulong)size, bound, ctx)
#include "calls.inc"

#define RING nmod_mpoly
#define NEW_CONTEXT nmod_mpoly_ctx_init(ctx, variables, ORD_LEX, (ulong)size)
#define RANDOM(f, terms, bound) nmod_mpoly_randtest_bound(f, state, terms, bound, ctx)
#include "calls.inc"

static fmpz_t prime;

#define RING fmpz_mod_mpoly
#define NEW_CONTEXT                                                \
    fmpz_one(prime), fmpz_mul_2exp(prime, prime, (ulong)size - 1); \
    fmpz_nextprime(prime, prime, 0), fmpz_mod_mpoly_ctx_init(ctx, variables, ORD_LEX, prime)
#define RANDOM(f, terms, bound) fmpz_mod_mpoly_randtest_bound(f, state, terms, bound, ctx)
#include "calls.inc"

#define RING fq_nmod_mpoly
#define NEW_CONTEXT fq_nmod_mpoly_ctx_init_deg(ctx, variables, ORD_LEX, (ulong)size, 3)
#define RANDOM(f, terms, bound) fq_nmod_mpoly_randtest_bound(f, state, terms, bound, ctx)
#include "calls.inc"

int main(int count, char **arguments) {
    if (count < 2 || !(adapter = dlopen(arguments[1], RTLD_NOW | RTLD_LOCAL))) {
        puts(count < 2 ? "usage: calls ADAPTER [SEED]" : dlerror());
        return 2;
    }
    flint_rand_init(state);
    for (long skipped = count > 2 ? atol(arguments[2]) : 0; skipped > 0; skipped--)
        n_randlimb(state);
    printf("%-14s %4s %5s | %13s | %13s | %27s\n", "", "", "terms", "factor", "squarefree", "gcd");
    printf("%-14s %4s %5s | %6s %6s | %6s %6s | %6s %6s %6s %6s\n", "field", "vars", "of fg", "fg",
           "fg+h", "fg", "ffg", "fg,+h", "fg,f", "fg,fh", "cofs");
    fmpz_mpoly_race("Z", 14);
    fmpz_mpoly_race("Z, 200 bits", 200);
    nmod_mpoly_race("GF(3)", 3);
    nmod_mpoly_race("GF(32003)", 32003);
    nmod_mpoly_race("GF(2^62-57)", ((slong)1 << 62) - 57);
    fmpz_mod_mpoly_race("GF(p), 255 b.", 255);
    fq_nmod_mpoly_race("GF(32003^3)", 32003);
    return 0;
}
