/* Springs that tie each atom of a crystal to its site, with the energy stiffness d^2 / 2. The sites
 * move with the centre of mass. */
#include "worker/forces/term.h"
#include "worker/model/view.h"

#include <stdlib.h>

static void *open_springs(struct term_setup setup)
{
    return term_keep_setup(setup, setup.state->stiffness > 0);
}

static struct totals compute(void *own, struct wanted wanted)
{
    const struct term_setup *setup = own;
    const struct point *lattice = setup->state->lattice, *points = setup->sites->points;
    const struct cell cell = *setup->sites->cell;
    uint32_t count = setup->state->mobile.total;
    struct point drift = lattice_drift(lattice, points, count);
    double stiffness = setup->state->stiffness, squares = 0;
    for (uint32_t i = 0; i < count; i++) {
        struct vector away = cell_offset(&cell, points[i], point_plus(lattice[i], drift));
        squares += length_squared(away);
        if (wanted.force)
            triple_add(&wanted.force[i], -stiffness, away);
        if (wanted.tensor)
            matrix_add(wanted.tensor, -stiffness, outer(away, away));
    }
    return (struct totals){stiffness / 2 * squares, -stiffness * squares};
}

/* To fixed sites. The whole then differs by a term in the centre of mass alone, on which nothing
 * else depends. */
static double energy_of_one(void *own, const struct trial *trial)
{
    const struct term_setup *setup = own;
    struct point site = setup->state->lattice[trial->particle];
    return setup->state->stiffness / 2 *
           length_squared(cell_offset(setup->sites->cell, *trial->points, site));
}

static double operations(const void *own, bool for_forces)
{
    enum { A_PARTICLE = 6 };
    (void)for_forces;
    return A_PARTICLE * ((const struct term_setup *)own)->state->mobile.total;
}

const struct force_term springs_term = {
    .range = EXTERNAL,
    .open = open_springs,
    .close = free,
    .compute = compute,
    .energy_of_one = energy_of_one,
    .operations = operations,
};
