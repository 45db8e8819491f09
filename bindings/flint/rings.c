// Each thread keeps its last few rings, because making a field can cost more than a small job.
#define _GNU_SOURCE

#include "jobs.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { KEPT = 32 };

typedef struct {
    // The words of the characteristic, then those of the modulus. NULL in an unused entry.
    ulong *key;
    size_t prime_words, modulus_words;
    slong variables;
    // Until sparsefac is asked for the ring, what its jobs have put towards the price.
    bool asked;
    double saved;
    // NULL also for a field that sparsefac refuses, such as one of composite characteristic.
    sfac_ring *ring;
} entry;

static pthread_key_t kept;
static bool can_keep;

static void empty(entry *old) {
    free(old->key);
    sfac_ring_free(old->ring);
}

static void forget(void *entries) {
    for (size_t i = 0; entries && i < KEPT; i++) empty((entry *)entries + i);
    free(entries);
}

__attribute__((constructor)) static void start(void) {
    can_keep = pthread_key_create(&kept, forget) == 0;
}

static size_t modulus_words(const domain *over) { return over->modulus ? over->width + 1 : 0; }

static bool has_field(const entry *known, const domain *over) {
    if (!known->key || known->prime_words != over->prime_words ||
        known->modulus_words != modulus_words(over))
        return false;
    for (size_t i = 0; i < known->prime_words; i++)
        if (known->key[i] != over->prime[i]) return false;
    for (size_t i = 0; i < known->modulus_words; i++)
        if (known->key[known->prime_words + i] != over->modulus[i]) return false;
    return true;
}

static sfac_field *new_field(const domain *over) {
    sfac_field *field = NULL;
    char *text = NULL;
    size_t length;
    FILE *out = open_memstream(&text, &length);
    if (!out) return NULL;
    // Z/n is refused unless n is prime, while GF(n) would take a prime power for another ring.
    fputs(over->prime_words ? "Z/(0" : "Z", out);
    for (size_t i = 0; i < over->prime_words; i++)
        fprintf(out, "+%lu*2^%zu", over->prime[i], 64 * i);
    if (over->prime_words) fputs(over->modulus ? ")[a]/(0" : ")", out);
    for (size_t i = 0; i < modulus_words(over); i++)
        fprintf(out, "+%lu*a^%zu", over->modulus[i], i);
    if (over->modulus) fputs(")", out);
    const bool complete = !ferror(out);
    if (fclose(out) == 0 && complete) sfac_field_parse(text, &field, NULL);
    free(text);
    return field;
}

static sfac_ring *new_ring(const sfac_field *field, size_t variables) {
    sfac_ring *ring = NULL;
    char (*texts)[24] = calloc(variables + 1, sizeof *texts);
    const char **names = calloc(variables + 1, sizeof *names);
    if (field && texts && names) {
        for (size_t v = 0; v < variables; v++) {
            snprintf(texts[v], sizeof texts[v], "x%zu", v);
            names[v] = texts[v];
        }
        sfac_ring_new(field, names, variables, &ring, NULL);
    }
    free(texts);
    free(names);
    return ring;
}

static entry new_entry(const domain *over) {
    entry made = {.prime_words = over->prime_words,
                  .modulus_words = modulus_words(over),
                  .variables = over->monomials->nvars};
    made.key = calloc(made.prime_words + made.modulus_words + 1, sizeof *made.key);
    if (!made.key) return made;
    for (size_t i = 0; i < made.prime_words; i++) made.key[i] = over->prime[i];
    for (size_t i = 0; i < made.modulus_words; i++)
        made.key[made.prime_words + i] = over->modulus[i];
    return made;
}

// Makes the ring of the first entry, if another has its field or that is worth making.
static void ask_for_ring(const domain *over, entry *entries) {
    size_t at = 1;
    while (at < KEPT && !(entries[at].asked && has_field(entries + at, over))) at++;
    if (at == KEPT && !pay_for(over, entries->saved)) return;
    sfac_field *field =
        at < KEPT ? sfac_field_clone(sfac_ring_field(entries[at].ring)) : new_field(over);
    entries->ring = new_ring(field, (size_t)entries->variables);
    entries->asked = true;
    sfac_field_free(field);
}

const sfac_ring *ring_for(const domain *over, slong length) {
    if (!can_keep) return NULL;
    entry *entries = pthread_getspecific(kept);
    if (!entries) {
        entries = calloc(KEPT, sizeof *entries);
        if (!entries || pthread_setspecific(kept, entries) != 0) {
            free(entries);
            return NULL;
        }
    }
    size_t at = 0;
    while (at < KEPT &&
           !(entries[at].variables == over->monomials->nvars && has_field(entries + at, over)))
        at++;
    const entry used = at < KEPT ? entries[at] : new_entry(over);
    if (at == KEPT) empty(&entries[--at]);
    // The most recently used comes first.
    memmove(entries + 1, entries, at * sizeof *entries);
    entries[0] = used;
    entries->saved += earn(over, length);
    if (!entries->asked) ask_for_ring(over, entries);
    return entries->ring;
}
