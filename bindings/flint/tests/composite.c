// Makes each kind of call modulo prime powers and other composites, on inputs for which FLINT needs
// no inverse, and prints the results.
#include <stdio.h>
#include <stdlib.h>

#include <gmp.h>

#include <flint/fmpz.h>
#include <flint/fmpz_mod_mpoly_factor.h>
#include <flint/nmod_mpoly_factor.h>

static const char *NAMES[] = {"x", "y", "z"};

#define CALL_EACH(ring, ctx)                                                                 \
    do {                                                                                     \
        ring##_struct p[5];                                                                  \
        ring##_factor_t list;                                                                \
        ring##_factor_init(list, ctx);                                                       \
        for (int i = 0; i < 5; i++) ring##_init(p + i, ctx);                                 \
        ring##_set_str_pretty(p, "x*y + (y + z + 1)^12*y", NAMES, ctx);                      \
        ring##_set_str_pretty(p + 1, "x^2*y", NAMES, ctx);                                   \
        for (int whole = 0; whole < 2; whole++) {                                            \
            if (!(whole ? ring##_factor : ring##_factor_squarefree)(list, p, ctx)) exit(1);  \
            for (slong i = 0; i < list->num; i++)                                            \
                puts(ring##_get_str_pretty(list->poly + i, NAMES, ctx));                     \
        }                                                                                    \
        if (!ring##_gcd(p + 2, p, p + 1, ctx)) exit(1);                                      \
        puts(ring##_get_str_pretty(p + 2, NAMES, ctx));                                      \
        if (!ring##_gcd_cofactors(p + 2, p + 3, p + 4, p, p + 1, ctx)) exit(1);              \
        for (int i = 2; i < 5; i++) puts(ring##_get_str_pretty(p + i, NAMES, ctx));          \
    } while (0)

int main(void) {
    const ulong powers[][2] = {{2, 2},  {2, 8},  {3, 2},          {3, 13}, {2, 63}, {101, 3},
                               {15, 1}, {6, 10}, {4294967291, 2}, {2, 64}, {3, 50}, {15, 40}};
    for (size_t i = 0; i < sizeof powers / sizeof *powers; i++) {
        fmpz_t modulus;
        fmpz_mod_mpoly_ctx_t wide;
        nmod_mpoly_ctx_t word;
        fmpz_init_set_ui(modulus, powers[i][0]);
        fmpz_pow_ui(modulus, modulus, powers[i][1]);
        fmpz_mod_mpoly_ctx_init(wide, 3, ORD_LEX, modulus);
        CALL_EACH(fmpz_mod_mpoly, wide);
        if (!fmpz_abs_fits_ui(modulus)) continue;
        nmod_mpoly_ctx_init(word, 3, ORD_LEX, fmpz_get_ui(modulus));
        CALL_EACH(nmod_mpoly, word);
    }
    return 0;
}
