/* The Lennard-Jones terms between the sites of different molecules. */
#include "worker/forces/site_pairs.h"

#include "common/memory.h"

static double presence_of(const struct site *site)
{
    return site->type == NO_TYPE ? 0 : site->presence;
}

static void fill_rows(struct site_pairs *pairs)
{
    const struct site_slots *slots = &pairs->slots;
    const struct type_table *types = slots->sites->types;
    for (uint32_t slot = 0; slot < slots->count; slot++) {
        const struct site *site = &slots->sites->each[slots->site[slot]];
        pairs->softness[slot] = (float)softness_of(site->presence);
        for (int type = 0; type < types->count; type++) {
            const struct type_pair *pair = type_pair(types, site->type, type);
            const struct core_row *row = &pairs->rows[type];
            row->strength[slot] = (float)(site->presence * pair->strength);
            row->inverse_sigma2[slot] = pair->sigma ? (float)(1 / (pair->sigma * pair->sigma)) : 0;
            row->shift[slot] = (float)(site->presence * pair->shift);
        }
    }
}

static void place(void *own)
{
    struct site_pairs *pairs = own;
    if (site_pairs_place(pairs, pairs->slots.sites->types->cutoff))
        fill_rows(pairs);
}

static void *open_cores(struct term_setup setup)
{
    struct site_pairs *pairs = site_pairs_open(setup, LENNARD_JONES, presence_of);
    if (!pairs)
        return nullptr;
    size_t room = pairs->slots.room, types = setup.sites->types->count;
    /* The rows follow the softness. */
    float *next = pairs->softness = allocate_aligned((1 + 3 * types) * room, sizeof *next);
    pairs->rows = allocate(types, sizeof *pairs->rows);
    for (size_t type = 0; type < types; type++, next += 3 * room)
        pairs->rows[type] = (struct core_row){next + room, next + 2 * room, next + 3 * room};
    place(pairs);
    return pairs;
}

const struct force_term lennard_jones_term = {
    .range = CORES,
    .open = open_cores,
    .close = site_pairs_close,
    .place = place,
    .compute = site_pairs_compute,
    .energy_of_one = site_pairs_energy_of_one,
    .operations = site_pairs_operations,
    .operations_of_one = site_pairs_operations_of_one,
    .differs = cores_differ,
};
