// A user of FLINT that knows nothing of the adapter: a program, or a module that `opener` loads.
#include <stdio.h>

#include <gmp.h>

#include <flint/fmpz.h>
#include <flint/fmpz_mpoly_factor.h>

int main(void) {
    const char *names[] = {"x", "y"};
    fmpz_mpoly_ctx_t ctx;
    fmpz_mpoly_t f;
    fmpz_mpoly_factor_t factors;
    fmpz_mpoly_ctx_init(ctx, 2, ORD_DEGREVLEX);
    fmpz_mpoly_init(f, ctx);
    fmpz_mpoly_factor_init(factors, ctx);
    fmpz_mpoly_set_str_pretty(f, "3*(x - y^2)*(x + y + 1)^2*(x*y + 5)", names, ctx);
    if (!fmpz_mpoly_factor(factors, f, ctx)) return 1;
    printf("%ld factors and %ld\n", factors->num, fmpz_get_si(factors->constant));
    return 0;
}
