/* A cavity, or a hard solute, at the origin. No particle's first site may be inside it. It has no
 * forces: trajectories are reflected instead. */
#include "worker/forces/term.h"

#include <stdlib.h>

static void *open_wall(struct term_setup setup)
{
    bool present = false;
    for (int s = 0; s < setup.state->mobile.species; s++)
        present |= field_hard_radius(&setup.state->field[s]) > 0;
    return term_keep_setup(setup, present);
}

static struct totals compute(void *own, struct wanted wanted)
{
    const struct term_setup *setup = own;
    const struct sites *sites = setup->sites;
    const struct composition *mobile = &setup->state->mobile;
    const struct cell cell = *sites->cell;
    bool inside = false;
    for (uint32_t s = 0, i = 0; s < (uint32_t)mobile->species && wanted.totals; s++) {
        double wall = field_hard_radius(&setup->state->field[s]);
        for (uint32_t end = i + mobile->count[s]; i < end; i++)
            inside |=
                length_squared(cell_position(&cell, sites->points[sites->first[i]])) < wall * wall;
    }
    return (struct totals){.energy = inside ? INFINITY : 0};
}

static double energy_of_one(void *own, const struct trial *trial)
{
    const struct term_setup *setup = own;
    double wall = field_hard_radius(&setup->state->field[trial->species]);
    return length_squared(cell_position(setup->sites->cell, *trial->points)) < wall * wall
               ? INFINITY
               : 0;
}

static double operations(const void *own, bool for_forces)
{
    enum { A_PARTICLE = 5 };
    return for_forces ? 0 : A_PARTICLE * ((const struct term_setup *)own)->state->mobile.total;
}

const struct force_term wall_term = {
    .range = EXTERNAL,
    .open = open_wall,
    .close = free,
    .compute = compute,
    .energy_of_one = energy_of_one,
    .operations = operations,
};
