/* The reciprocal sum also holds the charges of each rigid molecule with each other and themselves,
 * which is no part of the energy. This takes that out. It depends on the cell's volume alone. */
#include "worker/forces/term.h"

#include "common/memory.h"

#include <stdlib.h>

struct excluded_term {
    struct term_setup setup;
    struct ewald ewald;
};

static void *open_excluded(struct term_setup setup)
{
    const struct sites *sites = setup.sites;
    if (!sites->rigid_count || !term_has_charges(setup))
        return nullptr;
    struct excluded_term term = {setup, ewald_for(sites->ewald, sites->cell)};
    return duplicate(&term, sizeof term);
}

static struct inner_terms of_molecule(const struct excluded_term *term, uint32_t molecule)
{
    const struct sites *sites = term->setup.sites;
    uint32_t first = sites->first[molecule], count = sites->first[molecule + 1] - first;
    double charges[2 * MAX_SITES];
    for (uint32_t i = 0; i < count; i++)
        charges[i] = sites->each[first + i].charge;
    return ewald_inner_sum(&term->ewald, sites->offsets + first, charges, (int)count,
                           sites->cell->length);
}

static struct totals compute(void *own, struct wanted wanted)
{
    const struct excluded_term *term = own;
    const struct composition *mobile = &term->setup.state->mobile;
    struct totals totals = {};
    /* The solute follows the last species. */
    for (int s = 0; s <= mobile->species && wanted.totals; s++) {
        uint32_t first = composition_first(mobile, s);
        uint32_t alike =
            s < mobile->species ? mobile->count[s] : term->setup.sites->rigid_count - first;
        struct inner_terms one = alike ? of_molecule(term, first) : (struct inner_terms){};
        totals.energy -= alike * one.energy;
        /* The molecule keeps its size as the cell grows. */
        totals.virial -= alike * (one.energy - one.virial);
    }
    if (wanted.tensor)
        matrix_add(wanted.tensor, totals.virial / 3, diagonal(1, 1, 1));
    return totals;
}

static double energy_of_one(void *own, const struct trial *trial)
{
    const struct excluded_term *term = own;
    const struct shape *shape = trial->shape;
    return -ewald_inner_sum(&term->ewald, shape->offset, shape->charge, shape->site_count,
                            term->setup.sites->cell->length)
                .energy;
}

const struct force_term ewald_excluded_term = {
    .range = LONG_RANGE,
    .open = open_excluded,
    .close = free,
    .compute = compute,
    .energy_of_one = energy_of_one,

    .differs = charges_differ,
};
