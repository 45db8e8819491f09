// Whether a new field is worth making. Proving a prime or filling a table can cost a million small
// jobs, and FLINT does neither.
//
// Each call earns about the least that FLINT would spend on it, and a field is made once its price
// has been earned. So all fields together cost at most ALLOWANCE and as much again as FLINT. No clock
// is read, so the same calls are taken in every run. The unit is about a microsecond, as
// benches/flint/fields.c measures it.
#include "jobs.h"

#include <stdatomic.h>

enum { ALLOWANCE = 10000, LARGEST_TABLE = 1 << 18 };

// Any field may use this. Threads that race lose or repeat one change, which does no harm.
static _Atomic double spare = ALLOWANCE;

static double table_entries(const domain *over) {
    double order = 1;
    for (size_t i = 0; i < over->width && order <= LARGEST_TABLE; i++) order *= (double)*over->prime;
    return *over->prime > 2 && order <= LARGEST_TABLE ? order : 0;
}

static double price_of(const domain *over) {
    const double words = (double)over->prime_words, degree = (double)over->width;
    const double primality = words * words * (10 + 0.4 * words);
    if (!over->modulus) return primality;
    const double bits = FLINT_BITS - __builtin_clzl(*over->prime);
    return primality + degree * (10 + degree * bits / 64) + table_entries(over) / 25;
}

double earn(const domain *over, slong length) {
    const size_t words = FLINT_MAX(FLINT_MAX(over->prime_words, over->width), 1);
    const double before = atomic_load_explicit(&spare, memory_order_relaxed);
    const double total = before + 10 + (double)length * (double)words;
    const double after = FLINT_MIN(total, ALLOWANCE);
    if (after != before) atomic_store_explicit(&spare, after, memory_order_relaxed);
    return total - after;
}

bool pay_for(const domain *over, double saved) {
    const double owed = price_of(over) - saved;
    const double left = atomic_load_explicit(&spare, memory_order_relaxed);
    if (owed > left) return takes_every_call();
    if (owed > 0) atomic_store_explicit(&spare, left - owed, memory_order_relaxed);
    return true;
}
