// Gives seeded random inputs to FLINT and to the adapter, and requires equal results.
//
//     compare ADAPTER COUNT [SEED]
//
// The adapter is opened privately, so that the FLINT which judges it never calls it.
#include <dlfcn.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <gmp.h>

#include <flint/fmpq.h>
#include <flint/fmpq_mpoly_factor.h>
#include <flint/fmpz.h>
#include <flint/fmpz_mod_mpoly_factor.h>
#include <flint/fmpz_mpoly_factor.h>
#include <flint/fq_nmod.h>
#include <flint/fq_nmod_mpoly_factor.h>
#include <flint/nmod_mpoly_factor.h>
#include <flint/ulong_extras.h>

#if __FLINT_RELEASE < 30200
#define flint_rand_init flint_randinit
#define flint_rand_clear flint_randclear
#endif

#define JOINED(ring, name) ring##_##name
#define EXPANDED(ring, name) JOINED(ring, name)
#define OF_RING(name) EXPANDED(RING, name)
#define QUOTED(name) #name
#define NAME_OF(name) QUOTED(name)
#define ADAPTED(name) \
    (__extension__(__typeof__(OF_RING(name)) *) dlsym(adapter, NAME_OF(OF_RING(name))))

#define CHECK(condition)                                                                        \
    do {                                                                                        \
        if (!(condition)) {                                                                     \
            printf("%s, input %ld, line %d: %s\n", NAME_OF(RING), input, __LINE__, #condition); \
            exit(1);                                                                            \
        }                                                                                       \
    } while (0)

static void *adapter;
static flint_rand_t state;
static long input;

static ulong below(ulong limit) { return n_randint(state, limit); }

static ulong some_prime(void) {
    static const ulong primes[] = {2, 3, 5, 101, 32003, 2147483647, 18446744073709551557u};
    return below(8) ? primes[below(7)] : n_randprime(state, 2 + below(62), 1);
}

static void fmpz_mod_context(fmpz_mod_mpoly_ctx_t ctx, slong variables, ordering_t order) {
    fmpz_t p;
    fmpz_init_set_ui(p, some_prime());
    if (below(3) == 0)
        fmpz_set_str(p, below(2) ? "7fffffffffffffffffffffffffffffff" : "1000000000000000d", 16);
    fmpz_mod_mpoly_ctx_init(ctx, variables, order, p);
    fmpz_clear(p);
}

#define RING fmpz_mpoly
#define NEW_CONTEXT fmpz_mpoly_ctx_init(ctx, variables, order)
#define RANDOM(poly, length, bound) \
    fmpz_mpoly_randtest_bound(poly, state, length, below(4) ? 6 : 130, bound, ctx)
#define SAME_CONSTANT(f, g) (fmpz_equal(f->constant, g->constant) && fmpz_is_one(f->constant_den))
#include "compare.inc"

#define RING fmpq_mpoly
#define NEW_CONTEXT fmpq_mpoly_ctx_init(ctx, variables, order)
#define RANDOM(poly, length, bound) \
    fmpq_mpoly_randtest_bound(poly, state, length, below(4) ? 4 : 70, bound, ctx)
#define SAME_CONSTANT(f, g) fmpq_equal(f->constant, g->constant)
#include "compare.inc"

#define RING nmod_mpoly
#define NEW_CONTEXT nmod_mpoly_ctx_init(ctx, variables, order, some_prime())
#define RANDOM(poly, length, bound) nmod_mpoly_randtest_bound(poly, state, length, bound, ctx)
#define SAME_CONSTANT(f, g) (f->constant == g->constant)
#include "compare.inc"

#define RING fmpz_mod_mpoly
#define NEW_CONTEXT fmpz_mod_context(ctx, variables, order)
#define RANDOM(poly, length, bound) fmpz_mod_mpoly_randtest_bound(poly, state, length, bound, ctx)
#define SAME_CONSTANT(f, g) fmpz_equal(f->constant, g->constant)
#include "compare.inc"

#define RING fq_nmod_mpoly
#define NEW_CONTEXT \
    fq_nmod_mpoly_ctx_init_deg(ctx, variables, order, some_prime(), 1 + (slong)below(3))
#define RANDOM(poly, length, bound) fq_nmod_mpoly_randtest_bound(poly, state, length, bound, ctx)
#define SAME_CONSTANT(f, g) fq_nmod_equal(f->constant, g->constant, ctx->fqctx)
#include "compare.inc"

int main(int count, char **arguments) {
    if (count < 3 || !(adapter = dlopen(arguments[1], RTLD_NOW | RTLD_LOCAL))) {
        puts(count < 3 ? "usage: compare ADAPTER COUNT [SEED]" : dlerror());
        return 2;
    }
    const long inputs = atol(arguments[2]);
    flint_rand_init(state);
    for (long skipped = count > 3 ? atol(arguments[3]) : 0; skipped > 0; skipped--) below(2);
    fmpz_mpoly_compare_all(inputs);
    fmpq_mpoly_compare_all(inputs);
    nmod_mpoly_compare_all(inputs);
    fmpz_mod_mpoly_compare_all(inputs);
    fq_nmod_mpoly_compare_all(inputs);
    flint_rand_clear(state);
    flint_cleanup_master();
    return 0;
}
