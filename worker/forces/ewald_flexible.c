/* What ewald_excluded.c does for rigid molecules, for those of a topology: it takes each one's
 * charges with each other and themselves out of the reciprocal sum, now with forces. It also adds
 * the uniform background that makes up for a net charge. */
#include "worker/forces/listed.h"

#include "common/memory.h"

#include <stdlib.h>

struct flexible_term {
    struct term_setup setup;
    struct ewald ewald;
    double constant; /* the self energy and the background's, in a cell of volume 1 */
};

static void *open_flexible(struct term_setup setup)
{
    const struct sites *sites = setup.sites;
    if (!sites->topology || !term_has_charges(setup))
        return nullptr;
    double net = 0, squares = 0;
    for (uint32_t site = 0; site < sites->count; site++) {
        net += sites->each[site].charge;
        squares += pow(sites->each[site].charge, 2);
    }
    struct ewald ewald = ewald_for(sites->ewald, sites->cell);
    struct flexible_term term = {setup, ewald,
                                 -squares * ewald_screening(&ewald, 0) / 2 -
                                     M_PI / 2 * pow(net / ewald.alpha, 2)};
    return duplicate(&term, sizeof term);
}

static double screened_pair(const void *own, uint32_t i, uint32_t j, double squared, double *slope)
{
    const struct flexible_term *term = own;
    const struct sites *sites = term->setup.sites;
    double length = sites->cell->length, r = sqrt(squared) / length;
    double product = sites->each[i].charge * sites->each[j].charge / length;
    *slope = r ? product * ewald_screening_virial(&term->ewald, r) / (2 * squared) : 0;
    return -product * ewald_screening(&term->ewald, r);
}

static struct totals compute(void *own, struct wanted wanted)
{
    const struct flexible_term *term = own;
    struct matrix tensor = {};
    struct wanted fixed = {wanted.totals, wanted.force, wanted.tensor ? &tensor : nullptr};
    double pairs =
        intramolecular_compute(&term->setup, EXCLUDED_TOO, screened_pair, term, fixed).energy;
    return coulomb_totals(pairs + term->constant / term->setup.sites->cell->length, tensor, wanted);
}

const struct force_term ewald_flexible_term = {
    .range = INTERNAL,
    .open = open_flexible,
    .close = free,
    .compute = compute,
    .differs = interactions_differ,
};
