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

bool is_worth_converting(job kind, const domain *over, terms a, terms b) {
    const slong shorter = FLINT_MIN(a.length, b.length);
    // Zero has FLINT's own conventions.
    if (takes_none || shorter == 0 || over->monomials->nvars == 0) return false;
    if (takes_all) return true;
    // With a single term FLINT makes one pass, which is less than converting.
    if (shorter == 1) return false;
    return kind == FACTOR || a.length + b.length >= 64;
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
