/* Bonds that stretch. */
#include "worker/forces/listed.h"

#include <stdlib.h>

static double quartic_bond(struct listed *listed)
{
    double rest = listed->term->spring.rest, k = listed->term->spring.k;
    double stretch = length_squared(listed->x[1]) - rest * rest;
    set_central_forces(listed, k * stretch / 2);
    return k * stretch * stretch / 4;
}

static const struct listed_form forms[] = {
    {HARMONIC_BONDS, harmonic_spring}, {QUARTIC_BONDS, quartic_bond}, {}};

static void *open_bonds(struct term_setup setup)
{
    return listed_open(setup, forms);
}

static struct totals compute(void *own, struct wanted wanted)
{
    return listed_compute(own, forms, wanted);
}

const struct force_term bonds_term = {
    .range = INTERNAL,
    .open = open_bonds,
    .close = free,
    .compute = compute,
    .differs = interactions_differ,
};
