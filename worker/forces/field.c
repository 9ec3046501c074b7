/* A solute of one site that is fixed at the origin, among atoms. */
#include "worker/forces/term.h"

#include <stdlib.h>

static void *open_field(struct term_setup setup)
{
    bool present = false;
    for (int s = 0; s < setup.state->mobile.species; s++)
        present |= setup.state->field[s].term_count > 0;
    return term_keep_setup(setup, present);
}

static struct totals compute(void *own, struct wanted wanted)
{
    const struct term_setup *setup = own;
    const struct composition *mobile = &setup->state->mobile;
    struct field_on on = {.cell = setup->sites->cell, .points = setup->sites->points};
    struct totals totals = {};
    for (int s = 0; s < mobile->species; s++) {
        const struct field *field = &setup->state->field[s];
        on.count = mobile->count[s];
        for (on.term = field->terms; on.term < field->terms + field->term_count; on.term++) {
            const struct potential *potential = on.term->potential;
            if (!potential->cutoff || (potential->hard && !wanted.totals))
                continue;
            struct totals part = setup->kernel->forces->field(on, wanted);
            totals = (struct totals){totals.energy + part.energy, totals.virial + part.virial};
        }
        on.points += on.count;
        wanted.force = wanted.force ? wanted.force + on.count : nullptr;
    }
    return totals;
}

static double energy_of_one(void *own, const struct trial *trial)
{
    const struct term_setup *setup = own;
    return field_energy(&setup->state->field[trial->species],
                        length_squared(cell_position(setup->sites->cell, *trial->points)));
}

static double operations(const void *own, bool for_forces)
{
    enum { A_PARTICLE = 4 };
    (void)for_forces;
    return A_PARTICLE * ((const struct term_setup *)own)->state->mobile.total;
}

const struct force_term field_term = {
    .range = EXTERNAL,
    .open = open_field,
    .close = free,
    .compute = compute,
    .energy_of_one = energy_of_one,
    .operations = operations,
};
