// A host of the static library keeps its own libm, which sets errno, and its own Rust library.
#include <errno.h>
#include <math.h>
#include <sparsefac.h>

int neighbour_catches_a_panic(void);

int main(void) {
    volatile double below = -1, zero = 0, result;
    sfac_field *field;
    if (sfac_field_parse("GF(49)", &field, NULL) != SFAC_OK) return 1;
    sfac_field_free(field);
    errno = 0, result = sqrt(below);
    if (errno != EDOM || !isnan(result)) return 2;
    errno = 0, result = fmod(below, zero);
    if (errno != EDOM || !isnan(result) || cbrt(below) != -1) return 3;
#ifdef NEIGHBOUR
    if (!neighbour_catches_a_panic()) return 4;
#endif
    return 0;
}
