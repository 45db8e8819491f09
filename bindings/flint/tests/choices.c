// Computes one gcd, of f*g and f*h, so that the report shows who had it.
#include <gmp.h>

#include <flint/fmpz_mpoly.h>

int main(int count, char **texts) {
    const char *names[] = {"w", "x", "y", "z"};
    fmpz_mpoly_ctx_t ctx;
    fmpz_mpoly_struct polys[3];
    fmpz_mpoly_ctx_init(ctx, 4, ORD_DEGLEX);
    for (int i = 0; i < 3; i++) {
        fmpz_mpoly_init(polys + i, ctx);
        if (count != 4 || fmpz_mpoly_set_str_pretty(polys + i, texts[i + 1], names, ctx)) return 2;
        if (i > 0) fmpz_mpoly_mul(polys + i, polys + i, polys, ctx);
    }
    return !fmpz_mpoly_gcd(polys + 1, polys + 1, polys + 2, ctx) ||
           !fmpz_mpoly_equal(polys + 1, polys, ctx);
}
