// A user of FLINT that knows nothing of the adapter: a program, or a module that `opener` loads.
#include <stdio.h>

#include <gmp.h>

#include <flint/fmpz.h>
#include <flint/fmpz_mpoly_factor.h>
#include <flint/nmod_mpoly_factor.h>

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

    // Sparsefac refuses a composite modulus; FLINT needs no inverse for this gcd.
    nmod_mpoly_ctx_t composite;
    nmod_mpoly_t a, b;
    nmod_mpoly_ctx_init(composite, 2, ORD_LEX, 15);
    nmod_mpoly_init(a, composite);
    nmod_mpoly_init(b, composite);
    nmod_mpoly_set_str_pretty(a, "x^2*y", names, composite);
    nmod_mpoly_set_str_pretty(b, "x*y + x", names, composite);
    if (!nmod_mpoly_gcd(a, a, b, composite)) return 1;
    puts(nmod_mpoly_get_str_pretty(a, names, composite));
    return 0;
}
