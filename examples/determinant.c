// Factors the symmetric Toeplitz determinant of order 6 through a callback, without expanding it.
//
//     cc determinant.c $(pkg-config --cflags --libs sparsefac) && ./a.out
#include <sparsefac.h>
#include <stdio.h>
#include <stdlib.h>

enum { ORDER = 6 };

__extension__ typedef unsigned __int128 wide;

static uint64_t times(uint64_t a, uint64_t b, uint64_t p) { return (uint64_t)((wide)a * b % p); }

static uint64_t inverse(uint64_t a, uint64_t p) {
    uint64_t result = 1;
    for (uint64_t e = p - 2; e > 0; e >>= 1, a = times(a, a, p))
        if (e & 1) result = times(result, a, p);
    return result;
}

// Gaussian elimination without pivoting: a zero pivot is rare, and such a point can be declined.
static uint64_t determinant(const uint64_t *x, uint64_t p) {
    uint64_t m[ORDER][ORDER], result = 1;
    for (int i = 0; i < ORDER; i++)
        for (int j = 0; j < ORDER; j++) m[i][j] = x[abs(i - j)];
    for (int k = 0; k < ORDER; k++) {
        if (m[k][k] == 0) return SFAC_DECLINED;
        result = times(result, m[k][k], p);
        uint64_t scale = p - inverse(m[k][k], p);
        for (int i = k + 1; i < ORDER; i++) {
            uint64_t factor = times(m[i][k], scale, p);
            for (int j = k + 1; j < ORDER; j++) m[i][j] = (m[i][j] + times(factor, m[k][j], p)) % p;
        }
    }
    return result;
}

static int32_t evaluate(void *data, uint64_t p, const uint64_t *points, size_t count,
                        uint64_t *values) {
    (void)data;
    for (size_t i = 0; i < count; i++) values[i] = determinant(points + i * ORDER, p);
    return 0;
}

int main(void) {
    const char *names[ORDER] = {"x1", "x2", "x3", "x4", "x5", "x6"};
    sfac_field *field = NULL;
    sfac_ring *ring = NULL;
    sfac_black_box *box = NULL;
    sfac_factorization *result = NULL;
    sfac_error *error = NULL;
    char *text = NULL;
    int failed = sfac_field_parse("Z", &field, &error) ||
                 sfac_ring_new(field, names, ORDER, &ring, &error) ||
                 sfac_black_box_new(ring, evaluate, NULL, ORDER, SFAC_CALLBACK_THREAD_SAFE, &box,
                                    &error) ||
                 sfac_black_box_factor(box, NULL, &result, &error) ||
                 sfac_factorization_to_string(result, &text, &error);
    if (failed)
        fprintf(stderr, "%s\n", sfac_error_message(error));
    else
        printf("%s\nwrong with probability at most %g\n", text,
               sfac_factorization_error_bound(result));
    sfac_string_free(text);
    sfac_error_free(error);
    sfac_factorization_free(result);
    sfac_black_box_free(box);
    sfac_ring_free(ring);
    sfac_field_free(field);
    return failed;
}
