/* The Lennard-Jones terms within a topology's molecules: the listed 1-4 pairs, and all pairs that
 * are not excluded. As in GROMACS, only the latter end at the cut-off. */
#include "worker/forces/listed.h"

#include <stdlib.h>

static double lennard_jones(struct lj_pair pair, double squared, double *slope)
{
    if (!pair.c6 && !pair.c12)
        return *slope = 0;
    double sixth = 1 / cubed(squared);
    *slope = sixth * (3 * pair.c6 - 6 * pair.c12 * sixth) / squared;
    return sixth * (pair.c12 * sixth - pair.c6);
}

static double listed_pair(struct listed *listed)
{
    double slope,
        energy = lennard_jones(listed->term->pair.lj, length_squared(listed->x[1]), &slope);
    set_central_forces(listed, slope);
    return energy;
}

static double ordinary_pair(const void *own, uint32_t i, uint32_t j, double squared, double *slope)
{
    const struct term_setup *setup = own;
    const struct sites *sites = setup->sites;
    int a = sites->each[i].type, b = sites->each[j].type;
    if (a == NO_TYPE || b == NO_TYPE || squared >= sites->types->cutoff * sites->types->cutoff)
        return *slope = 0;
    struct lj_pair pair = topology_lj(sites->topology, a, b);
    double beta = 1 / setup->state->interactions->temperature;
    return lennard_jones((struct lj_pair){beta * pair.c6, beta * pair.c12}, squared, slope);
}

static void *open_internal_lj(struct term_setup setup)
{
    return term_keep_setup(setup, setup.sites->topology);
}

static struct totals compute(void *own, struct wanted wanted)
{
    static const struct listed_form forms[] = {{LISTED_PAIRS, listed_pair}, {}};
    struct totals listed = listed_compute(own, forms, wanted);
    struct totals others = intramolecular_compute(own, NOT_EXCLUDED, ordinary_pair, own, wanted);
    return (struct totals){listed.energy + others.energy, listed.virial + others.virial};
}

const struct force_term internal_lj_term = {
    .range = INTERNAL,
    .open = open_internal_lj,
    .close = free,
    .compute = compute,
    .differs = interactions_differ,
};
