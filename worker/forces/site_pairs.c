#include "worker/forces/site_pairs.h"

#include "common/memory.h"

#include <stdlib.h>

struct site_pairs *site_pairs_open(struct term_setup setup, enum site_force force,
                                   double (*weight_of)(const struct site *site))
{
    struct site_pairs pairs = {.force = force, .loops = setup.kernel->sites};
    if (setup.state->is_ideal || !site_slots_init(&pairs.slots, setup.sites, weight_of))
        return nullptr;
    pairs.spans = allocate(cells_most_spans(&pairs.slots.cells), sizeof *pairs.spans);
    return duplicate(&pairs, sizeof pairs);
}

void site_pairs_close(void *own)
{
    struct site_pairs *pairs = own;
    site_slots_free(&pairs->slots);
    neighbour_list_free(&pairs->list);
    free(pairs->spans);
    free(pairs->rows);
    free(pairs->softness);
    free(pairs);
}

bool site_pairs_place(struct site_pairs *pairs, double cutoff)
{
    const struct cell *cell = pairs->slots.sites->cell;
    pairs->cutoff = cutoff / cell->length;
    bool reordered = site_slots_place(&pairs->slots, cell_fraction(cell, cutoff));
    pairs->is_listed &= !reordered;
    return reordered;
}

struct totals site_pairs_compute(void *own, struct wanted wanted)
{
    struct site_pairs *pairs = own;
    if (!pairs->is_listed)
        neighbour_list_make(&pairs->list, &pairs->slots);
    pairs->is_listed = true;
    slot_vectors_clear(pairs->slots.force, pairs->slots.room);
    struct totals totals = pairs->loops->pairs(pairs, wanted);
    if (wanted.force)
        site_slots_add_forces(&pairs->slots, 1, wanted.force);
    return totals;
}

static struct site site_of(const struct shape *shape, int i, uint32_t molecule)
{
    return (struct site){molecule, shape->type[i], 1, (float)shape->charge[i]};
}

double site_pairs_energy_of_one(void *own, const struct trial *trial)
{
    const struct site_pairs *pairs = own;
    double energy = 0;
    for (int i = 0; i < trial->shape->site_count; i++) {
        struct trial_site one = {trial->points[i], site_of(trial->shape, i, trial->particle)};
        if (pairs->slots.weight_of(&one.site))
            energy += pairs->loops->energy_at(pairs, &one);
    }
    return energy;
}

/* Of one site, with those after it. */
static double row_operations(const struct site_slots *slots, double a_pair)
{
    enum { A_SITE = 60, TO_SEARCH_CELLS = 300 };
    return A_SITE + (slots->cells.columns ? TO_SEARCH_CELLS : 0) +
           a_pair * neighbours_listed(slots);
}

double site_pairs_operations(const void *own, bool for_forces)
{
    const struct site_slots *slots = &((const struct site_pairs *)own)->slots;
    return slots->count * row_operations(slots, for_forces ? 2 : 2.6);
}

double site_pairs_operations_of_one(const void *own, const struct shape *shape)
{
    const struct site_pairs *pairs = own;
    double operations = 0;
    for (int i = 0; i < shape->site_count; i++) {
        struct site site = site_of(shape, i, NO_PARTICLE);
        if (pairs->slots.weight_of(&site))
            operations += row_operations(&pairs->slots, pairs->force == LENNARD_JONES ? 3 : 4);
    }
    return operations;
}
