// Stands for a FLINT of another version, and with -DUSER for a module that uses it. Its arguments
// are NULL, so an adapter that read them would crash.
#include <stdio.h>

int fmpz_mpoly_factor(void *f, const void *a, const void *ctx);
int flint_tail_call(void);

#ifdef USER
int main(void) {
    const int direct = fmpz_mpoly_factor(NULL, NULL, NULL);
    return direct != flint_tail_call() || printf("%d\n", direct) < 0;
}
#else
char flint_version[] = "1.2.3";
int flint_get_num_threads(void) { return 1; }
int fmpz_mpoly_factor(void *f, const void *a, const void *ctx) { return f || a || ctx ? 0 : 42; }
int flint_tail_call(void) { return fmpz_mpoly_factor(NULL, NULL, NULL); }
#endif
