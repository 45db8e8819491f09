#include "jobs.h"

#include <stdlib.h>

// Takes over `poly`, even if it fails.
static bool append(answer *found, sfac_poly *poly, uint64_t multiplicity) {
    if (found->count == found->room) {
        power *parts = realloc(found->parts, (2 * found->room + 4) * sizeof *parts);
        if (!parts) {
            sfac_poly_free(poly);
            return false;
        }
        found->parts = parts;
        found->room = 2 * found->room + 4;
    }
    found->parts[found->count++] = (power){poly, multiplicity};
    return true;
}

void clear_answer(answer *found) {
    for (size_t i = 0; i < found->count; i++) sfac_poly_free(found->parts[i].poly);
    free(found->parts);
    sfac_poly_free(found->unit);
}

// FLINT's squarefree bases are primitive in each of their variables, and its own factoring
// functions rely on that. The factors of a part that is primitive in a variable are so too.
static bool split_contents(answer *found, size_t variables, const sfac_options *options) {
    for (size_t variable = 0; variable < variables; variable++) {
        for (size_t i = 0, count = found->count; i < count; i++) {
            sfac_poly *content, *rest;
            if (sfac_poly_split_content_in(found->parts[i].poly, variable, options, &content, &rest,
                                           NULL) != SFAC_OK)
                return false;
            if (sfac_poly_total_degree(content) == 0 || sfac_poly_total_degree(rest) == 0) {
                sfac_poly_free(content);
                sfac_poly_free(rest);
                continue;
            }
            sfac_poly_free(found->parts[i].poly);
            found->parts[i].poly = rest;
            if (!append(found, content, found->parts[i].multiplicity)) return false;
        }
    }
    return true;
}

static bool factor(job kind, const sfac_poly *poly, const sfac_options *options, answer *found) {
    sfac_factorization *result;
    bool done =
        (kind == FACTOR ? sfac_factor : sfac_squarefree)(poly, options, &result, NULL) == SFAC_OK;
    found->unit = sfac_poly_clone(sfac_factorization_unit(result));
    for (size_t i = 0; done && i < sfac_factorization_count(result); i++)
        done = append(found, sfac_poly_clone(sfac_factorization_factor(result, i)),
                      sfac_factorization_multiplicity(result, i));
    sfac_factorization_free(result);
    if (done && kind == SQUAREFREE)
        return split_contents(found, sfac_ring_variable_count(sfac_poly_ring(poly)), options);
    return done;
}

static bool gcd(job kind, const sfac_poly *a, const sfac_poly *b, const sfac_options *options,
                answer *found) {
    for (size_t i = 0; i < (kind == GCD ? 1 : 3); i++)
        if (!append(found, NULL, 1)) return false;
    power *parts = found->parts;
    if (kind == GCD) return sfac_poly_gcd(a, b, options, &parts[0].poly, NULL) == SFAC_OK;
    return sfac_poly_gcd_with_cofactors(a, b, options, &parts[0].poly, &parts[1].poly,
                                        &parts[2].poly, NULL) == SFAC_OK;
}

bool solve(job kind, const domain *over, terms a, terms b, answer *found) {
    const sfac_ring *ring = ring_for(over, FLINT_MAX(a.length, b.length));
    sfac_poly *first = ring ? read_terms(over, ring, a) : NULL, *second = NULL;
    if (!first) return false;
    const int threads = over->flint->flint_get_num_threads();
    sfac_options *options = threads > 1 ? sfac_options_new() : NULL;
    sfac_options_set_threads(options, (uint32_t)threads);
    bool done;
    if (kind == FACTOR || kind == SQUAREFREE) {
        done = factor(kind, first, options, found);
    } else {
        second = read_terms(over, ring, b);
        done = second && gcd(kind, first, second, options, found);
    }
    sfac_options_free(options);
    sfac_poly_free(first);
    sfac_poly_free(second);
    return done;
}
