// Factors a tiny polynomial over fields that are costly to make, so that the report shows who had it.
//
//     fields mersenne BITS               once, modulo 2^BITS - 1
//     fields squares AFTER FIELDS CALLS  over GF(p^2) in turn, for the primes p after AFTER
#include <stdlib.h>

#include <gmp.h>

#include <flint/fmpz.h>
#include <flint/fmpz_mod_mpoly_factor.h>
#include <flint/fq_nmod_mpoly_factor.h>
#include <flint/ulong_extras.h>

static const char *NAMES[] = {"x", "y"};

#define FACTOR(ring, ctx)                                           \
    do {                                                            \
        ring##_t f;                                                 \
        ring##_factor_t list;                                       \
        ring##_init(f, ctx), ring##_factor_init(list, ctx);         \
        ring##_set_str_pretty(f, "x*y + x", NAMES, ctx);            \
        if (!ring##_factor(list, f, ctx) || list->num != 2) exit(1); \
        ring##_factor_clear(list, ctx), ring##_clear(f, ctx);       \
    } while (0)

int main(int count, char **arguments) {
    if (count == 3) {
        fmpz_t prime = {1};
        fmpz_mod_mpoly_ctx_t ctx;
        fmpz_mul_2exp(prime, prime, (ulong)atol(arguments[2])), fmpz_sub_ui(prime, prime, 1);
        fmpz_mod_mpoly_ctx_init(ctx, 2, ORD_LEX, prime);
        FACTOR(fmpz_mod_mpoly, ctx);
        return 0;
    }
    const long fields = atol(arguments[3]);
    fq_nmod_mpoly_ctx_struct *contexts = calloc((size_t)fields, sizeof *contexts);
    ulong prime = (ulong)atol(arguments[2]);
    for (long i = 0; i < fields; i++)
        fq_nmod_mpoly_ctx_init_deg(contexts + i, 2, ORD_LEX, prime = n_nextprime(prime, 1), 2);
    for (long i = 0; i < atol(arguments[4]); i++) FACTOR(fq_nmod_mpoly, contexts + i % fields);
    return 0;
}
