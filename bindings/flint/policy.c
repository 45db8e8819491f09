// Which calls the adapter takes, and the report of how many it took.
#include "jobs.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

static bool takes_all, takes_none, reports;
static atomic_ulong counts[GCD_WITH_COFACTORS + 1][2];

__attribute__((constructor)) static void read_environment(void) {
    const char *take = getenv("SPARSEFAC_FLINT_TAKE"), *report = getenv("SPARSEFAC_FLINT_REPORT");
    takes_all = take && strcmp(take, "all") == 0;
    takes_none = take && strcmp(take, "none") == 0;
    reports = report && strcmp(report, "1") == 0;
}

bool takes_every_call(void) { return takes_all; }

// The thresholds are where benches/flint/calls.c turns in our favour, with FLINT 2.9 and 3.5.
// Factoring does so at once. A gcd, and so a squarefree decomposition, does so once FLINT has to
// interpolate in several variables.
enum { LEAST_TERMS = 16, HIGHEST_DEGREE = 256, LONGEST_INTEGER_WORDS = 2, LARGEST_TINY_PRIME = 3 };

// FLINT's bivariate gcd is the quicker one where a coefficient is a word, unless the field has so
// few points that it must be extended.
static size_t least_variables(const domain *over) {
    if (over->prime_words == 0) return 3;
    return over->width == 1 && over->prime[0] > LARGEST_TINY_PRIME ? 3 : 2;
}

// Converting long integers costs more than FLINT's proof that two polynomials are coprime.
static bool has_long_integers(const domain *over, terms poly) {
    if (over->prime_words > 0) return false;
    const ulong *words;
    ulong spare;
    const fmpz *middle = (const fmpz *)poly.coefficients + poly.length / 2;
    return words_of(middle, &spare, &words) > LONGEST_INTEGER_WORDS;
}

// What one pass over a variable's exponents shows.
typedef struct {
    ulong first, last, least, greatest;
} span;

static span span_of(const domain *over, terms poly, slong variable) {
    slong word, shift;
    over->flint->mpoly_gen_offset_shift_sp(&word, &shift, variable, poly.bits, over->monomials);
    const size_t words = monomial_words(poly.bits, over->monomials);
    const ulong mask = ~(ulong)0 >> (FLINT_BITS - poly.bits);
    span found = {.first = poly.exponents[word] >> shift & mask, .least = ~(ulong)0};
    for (size_t t = 0; t < (size_t)poly.length; t++) {
        found.last = poly.exponents[t * words + (size_t)word] >> shift & mask;
        found.least = FLINT_MIN(found.least, found.last);
        found.greatest = FLINT_MAX(found.greatest, found.last);
    }
    return found;
}

static bool suits_lifting(job kind, const domain *over, terms a, terms b) {
    // Lifting costs the square of a degree or more, however few the terms.
    const ulong highest_degree = (ulong)FLINT_MIN(FLINT_MIN(a.length, b.length), HIGHEST_DEGREE);
    // FLINT sees in one pass that one input is a term times the other.
    bool may_be_shifted = kind != SQUAREFREE && a.length == b.length;
    size_t shared = 0;
    for (slong v = 0; v < over->monomials->nvars; v++) {
        const span x = span_of(over, a, v), y = kind == SQUAREFREE ? x : span_of(over, b, v);
        if (FLINT_MAX(x.greatest - x.least, y.greatest - y.least) > highest_degree) return false;
        shared += x.greatest > x.least && y.greatest > y.least;
        const ulong shift = x.first - y.first;
        may_be_shifted &= x.last - y.last == shift && x.least - y.least == shift &&
                          x.greatest - y.greatest == shift;
    }
    return shared >= least_variables(over) && !may_be_shifted;
}

bool is_worth_converting(job kind, const domain *over, terms a, terms b) {
    const slong shorter = FLINT_MIN(a.length, b.length);
    // Zero has FLINT's own conventions.
    if (takes_none || shorter == 0 || over->monomials->nvars == 0) return false;
    if (a.bits > FLINT_BITS || b.bits > FLINT_BITS) return false;
    if (takes_all) return true;
    // With a single term FLINT makes one pass, which is less than converting.
    if (kind == FACTOR) return shorter > 1;
    return shorter >= LEAST_TERMS && !has_long_integers(over, a) && !has_long_integers(over, b) &&
           suits_lifting(kind, over, a, b);
}

bool tally(job kind, bool taken) {
    if (reports) counts[kind][taken]++;
    return taken;
}

__attribute__((destructor)) static void report(void) {
    static const char *const names[] = {"factor", "factor_squarefree", "gcd", "gcd_cofactors"};
    for (job kind = FACTOR; kind <= GCD_WITH_COFACTORS; kind++) {
        const unsigned long taken = counts[kind][true], all = taken + counts[kind][false];
        if (all > 0)
            fprintf(stderr, "sparsefac-flint: %s: took %lu of %lu calls\n", names[kind], taken,
                    all);
    }
}
