#include "worker/forces/pair.h"

#include "common/memory.h"

#include <stdlib.h>

static void place(void *own)
{
    struct pair_term *term = own;
    slots_place(&term->slots, term->sites->cell, term->sites->points);
}

static void *open_pairs(struct term_setup setup)
{
    if (setup.state->is_ideal || setup.sites->rigid_count || setup.sites->topology)
        return nullptr;
    struct pair_term *term = allocate(1, sizeof *term);
    term->sites = setup.sites;
    slots_init(&term->slots, setup.kernel, setup.state->interactions, &setup.state->mobile,
               NO_SPECIES);
    /* The layout tells what it will cost. */
    place(term);
    return term;
}

static void close_pairs(void *own)
{
    slots_free(&((struct pair_term *)own)->slots);
    free(own);
}

static struct totals compute(void *own, struct wanted wanted)
{
    struct slots *slots = &((struct pair_term *)own)->slots;
    return slots->kernel->forces->pairs(slots, wanted);
}

static double energy_of_one(void *own, const struct trial *trial)
{
    struct slots *slots = &((struct pair_term *)own)->slots;
    return trial->particle == NO_PARTICLE
               ? slots_energy_at(slots, trial->species, *trial->points)
               : slots_energy_elsewhere(slots, trial->particle, *trial->points);
}

static double operations(const void *own, bool for_forces)
{
    enum { A_PARTICLE = 8 };
    /* Of a force, without cells and with. */
    static const double a_pair[] = {0.55, 1.5};
    const struct slots *slots = &((const struct pair_term *)own)->slots;
    double pairs = slots_row_operations(slots) / 2;
    return slots->composition.total *
           (for_forces ? A_PARTICLE + a_pair[slots->has_cells] * pairs : pairs);
}

static double operations_of_one(const void *own, const struct shape *shape)
{
    (void)shape;
    return slots_row_operations(&((const struct pair_term *)own)->slots);
}

/* By particle, since kernels lay their slots out differently. */
static void fields(void *own, const struct record *record)
{
    struct slots *slots = &((struct pair_term *)own)->slots;
    uint32_t count = slots->composition.total;
    for (uint32_t i = 0; i < count; i++)
        slots->terms[i] = slots->energy[slots->slot_of[i]];
    record_array(record, "energies", ELEMENT_FLOAT32, slots->terms, count);
    for (uint32_t i = 0; i < count; i++)
        slots->energy[slots->slot_of[i]] = slots->terms[i];
    /* A kernel that keeps no energies may have had the chain last. */
    bool kept = !record->writing || slots->kernel->keeps_energies;
    record_flag(record, "kept", &kept);
    if (!record->writing && !kept)
        slots_refresh(slots, 0, count);
}

const struct force_term pair_term = {
    .range = CORES,
    .open = open_pairs,
    .close = close_pairs,
    .place = place,
    .compute = compute,
    .energy_of_one = energy_of_one,
    .operations = operations,
    .operations_of_one = operations_of_one,
    .differs = interactions_differ,
    .fields = fields,
};
