// What the adapter asks of sparsefac, and when it leaves a call to FLINT instead.
#ifndef JOBS_H
#define JOBS_H

#include "terms.h"

typedef enum { FACTOR, SQUAREFREE, GCD, GCD_WITH_COFACTORS } job;

typedef struct {
    sfac_poly *poly;
    uint64_t multiplicity;
} power;

// Factors with their unit, or a gcd followed by any cofactors. It starts as zeros.
typedef struct {
    sfac_poly *unit;
    power *parts;
    size_t count, room;
} answer;

// Whether sparsefac should have the job. A job on one polynomial passes it twice.
bool is_worth_converting(job kind, const domain *over, terms a, terms b);

// Whether SPARSEFAC_FLINT_TAKE is `all`.
bool takes_every_call(void);

// Credits a job on this many terms to all fields, and returns what is left over for its own.
double earn(const domain *over, slong length);

// Whether a field is worth making, once its own jobs have `saved` this much. If so, it is paid for.
bool pay_for(const domain *over, double saved);

// False if sparsefac refuses the input or fails. Either way, `found` must be cleared.
bool solve(job kind, const domain *over, terms a, terms b, answer *found);

void clear_answer(answer *found);

// Counts a call, for SPARSEFAC_FLINT_REPORT, and returns `taken`.
bool tally(job kind, bool taken);

#endif
