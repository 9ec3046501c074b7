/* The reciprocal part of the Ewald sum, wave by wave. For few charges that is quicker than a mesh.
 */
#include "worker/forces/term.h"

#include "common/memory.h"
#include "worker/kernel/site_loops.h"

#include <stdlib.h>

struct waves_term {
    const struct site_loops *loops;
    struct waves waves;
    double *own_sums; /* scratch */
};

static void *open_waves(struct term_setup setup)
{
    if (!term_has_charges(setup))
        return nullptr;
    struct waves_term term = {setup.kernel->sites,
                              .waves.ewald = ewald_for(setup.sites->ewald, setup.sites->cell)};
    if (*term.waves.ewald.mesh)
        return nullptr;
    site_slots_init(&term.waves.slots, setup.sites, site_charge);
    waves_init(&term.waves);
    term.own_sums = allocate(term.waves.ewald.wave_count, sizeof *term.own_sums);
    return duplicate(&term, sizeof term);
}

static void close_waves(void *own)
{
    struct waves_term *term = own;
    waves_free(&term->waves);
    free(term->own_sums);
    free(term);
}

static void place(void *own)
{
    struct waves_term *term = own;
    site_slots_place(&term->waves.slots, INFINITY);
    term->loops->sum_waves(&term->waves);
}

static struct totals compute(void *own, struct wanted wanted)
{
    struct waves_term *term = own;
    struct site_slots *slots = &term->waves.slots;
    double length = slots->sites->cell->length;
    struct matrix in_unit_cell = {}, tensor = {};
    slot_vectors_clear(slots->force, slots->room);
    double energy = term->loops->waves(
        &term->waves, (struct wanted){true, wanted.force, wanted.tensor ? &in_unit_cell : nullptr});
    if (wanted.force)
        site_slots_add_forces(slots, 1 / (length * length), wanted.force);
    matrix_add(&tensor, 1 / length, in_unit_cell);
    return coulomb_totals(energy / length, tensor, wanted);
}

static double energy_of_one(void *own, const struct trial *trial)
{
    const struct waves_term *term = own;
    const struct waves *waves = &term->waves;
    double *sums = term->own_sums, energy = 0, sign = trial->particle == NO_PARTICLE ? 1 : -1;
    if (!trial->shape->moment)
        return 0;
    memset(sums, 0, waves->ewald.wave_count * sizeof *sums);
    for (int i = 0; i < trial->shape->site_count; i++)
        if (trial->shape->charge[i])
            waves_add_charge(waves, sums, trial->points[i], (float)trial->shape->charge[i]);
    for (size_t k = 0; k < waves->ewald.wave_count; k++)
        energy += waves->weight[k] * sums[k] * (2 * waves->sums[k] + sign * sums[k]);
    return energy / waves->slots.sites->cell->length;
}

static double operations(const void *own, bool for_forces)
{
    enum { A_CHARGE = 40, ALL_WAVES = 5000 };
    const struct waves *waves = &((const struct waves_term *)own)->waves;
    double a_wave = for_forces ? 0.2 : 0.1;
    return ALL_WAVES + waves->slots.count * (A_CHARGE + a_wave * (double)waves->ewald.wave_count);
}

static double operations_of_one(const void *own, const struct shape *shape)
{
    enum { A_WAVE = 3 };
    size_t waves = ((const struct waves_term *)own)->waves.ewald.wave_count;
    return shape->moment ? A_WAVE * (double)waves * shape->site_count : 0;
}

const struct force_term ewald_waves_term = {
    .range = LONG_RANGE,
    .open = open_waves,
    .close = close_waves,
    .place = place,
    .compute = compute,
    .energy_of_one = energy_of_one,
    .operations = operations,
    .operations_of_one = operations_of_one,
    .differs = charges_differ,
};
