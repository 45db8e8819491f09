// With -DJUMPER, a user of other_flint.c that reaches it by a tail call. With -DUSER, its caller.
#include <stdio.h>

int fmpz_mpoly_factor(void *f, const void *a, const void *ctx);
int jump(void);

#ifdef JUMPER
int jump(void) { return fmpz_mpoly_factor(NULL, NULL, NULL); }
#else
int main(void) { return printf("%d\n", jump()) < 0; }
#endif
