// Assertions and short forms for the C tests. A failed check ends the program.
#ifndef CHECK_H
#define CHECK_H

#define _POSIX_C_SOURCE 200809L

#include <sparsefac.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static inline void check(bool holds, const char *what, const char *file, int line) {
    if (!holds) {
        fprintf(stderr, "%s:%d: failed: %s\n", file, line, what);
        exit(1);
    }
}

#define CHECK(condition) check((condition), #condition, __FILE__, __LINE__)
#define OK(call) CHECK((call) == SFAC_OK)

// `call` reports to a variable named `error`, and its message must contain `words`.
#define FAILS(call, status, words)                                                      \
    do {                                                                                \
        sfac_error *error = NULL;                                                       \
        CHECK((call) == (status));                                                      \
        CHECK(sfac_error_status(error) == (status));                                    \
        const char *message = sfac_error_message(error);                                \
        check(strstr(message, (words)) != NULL, message, __FILE__, __LINE__);           \
        sfac_error_free(error);                                                         \
    } while (0)

// `call` writes a string to a variable named `text`.
#define GIVES(call, expected)                                           \
    do {                                                                \
        char *text = NULL;                                              \
        OK(call);                                                       \
        check(strcmp(text, (expected)) == 0, text, __FILE__, __LINE__); \
        sfac_string_free(text);                                         \
    } while (0)

#define PRINTS(poly, expected) GIVES(sfac_poly_to_string((poly), &text, NULL), (expected))

// `call` writes a polynomial to a variable named `made`.
#define MAKES(call, expected)   \
    do {                        \
        sfac_poly *made = NULL; \
        OK(call);               \
        PRINTS(made, expected); \
        sfac_poly_free(made);   \
    } while (0)

// The ring in the first `count` of x, y and z.
static inline sfac_ring *ring_over(const char *name, size_t count) {
    const char *names[] = {"x", "y", "z"};
    sfac_field *field;
    sfac_ring *ring;
    OK(sfac_field_parse(name, &field, NULL));
    OK(sfac_ring_new(field, names, count, &ring, NULL));
    sfac_field_free(field);
    return ring;
}

static inline sfac_poly *parsed(const sfac_ring *ring, const char *text) {
    sfac_poly *poly;
    OK(sfac_poly_parse(ring, text, strlen(text), NULL, &poly, NULL));
    return poly;
}

#endif
