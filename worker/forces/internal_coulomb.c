/* Coulomb's law within a topology's molecules: the listed 1-4 pairs, and all pairs that are not
 * excluded. The Ewald sum leaves these out. */
#include "worker/forces/listed.h"

#include "common/job/quantity.h"

#include <stdlib.h>

static double coulomb(double product, double squared, double *slope)
{
    if (!product)
        return *slope = 0;
    double energy = product / sqrt(squared);
    *slope = -energy / (2 * squared);
    return energy;
}

static double listed_pair(struct listed *listed)
{
    double product = coulomb_constant(UNITS_ANGSTROM_KELVIN) * listed->term->pair.charge_product;
    double slope, energy = coulomb(product, length_squared(listed->x[1]), &slope);
    set_central_forces(listed, slope);
    return energy;
}

static double ordinary_pair(const void *own, uint32_t i, uint32_t j, double squared, double *slope)
{
    const struct site *each = ((const struct term_setup *)own)->sites->each;
    return coulomb(each[i].charge * each[j].charge, squared, slope);
}

static void *open_internal_coulomb(struct term_setup setup)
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

const struct force_term internal_coulomb_term = {
    .range = INTERNAL,
    .open = open_internal_coulomb,
    .close = free,
    .compute = compute,
    .differs = interactions_differ,
};
