#include "worker/kernel/site_slots.h"

#include "common/memory.h"

#include <stdlib.h>

bool site_slots_init(struct site_slots *slots, const struct sites *sites,
                     double (*weight_of)(const struct site *site))
{
    enum { ARRAYS = 11 };
    uint32_t count = 0;
    for (uint32_t site = 0; site < sites->count; site++)
        count += weight_of(&sites->each[site]) != 0;
    if (!count)
        return false;
    size_t room = (count / WIDEST_VECTOR + 2) * WIDEST_VECTOR;
    uint32_t *words = allocate_aligned(ARRAYS * room, sizeof *words);
    float *floats = (float *)(words + 7 * room);
    *slots = (struct site_slots){
        .sites = sites,
        .weight_of = weight_of,
        .room = room,
        .chosen = words,
        .slot_of = words + room,
        .spare = allocate(count, sizeof(struct point)),
        .site = words + 2 * room,
        .molecule = words + 3 * room,
        .x = words + 4 * room,
        .y = words + 5 * room,
        .z = words + 6 * room,
        .weight = floats,
        .force = {floats + room, floats + 2 * room, floats + 3 * room},
    };
    for (uint32_t site = 0; site < sites->count; site++)
        if (weight_of(&sites->each[site]))
            slots->chosen[slots->count++] = site;
    cells_init(&slots->cells, 0, count, 1);
    return true;
}

void site_slots_free(struct site_slots *slots)
{
    free(slots->chosen);
    free(slots->spare);
    cells_free(&slots->cells);
}

double site_charge(const struct site *site)
{
    return site->charge;
}

static void lay_out(struct site_slots *slots)
{
    const struct sites *sites = slots->sites;
    for (uint32_t i = 0; i < slots->count; i++)
        slots->spare[i] = sites->points[slots->chosen[i]];
    cells_sort(&slots->cells, slots->spare, slots->slot_of);
    for (uint32_t i = 0; i < slots->count; i++) {
        uint32_t slot = slots->slot_of[i], site = slots->site[slot] = slots->chosen[i];
        slots->molecule[slot] = sites->each[site].molecule;
        slots->weight[slot] = (float)slots->weight_of(&sites->each[site]);
    }
}

bool site_slots_place(struct site_slots *slots, double cutoff)
{
    cells_fit_narrow(&slots->cells, cutoff);
    bool reordered = slots->cells.columns || !slots->is_laid_out;
    if (reordered)
        lay_out(slots);
    slots->is_laid_out = !slots->cells.columns;
    const struct point *points = slots->sites->points;
    for (uint32_t slot = 0, count = slots->count; slot < count; slot++) {
        struct point at = points[slots->site[slot]];
        slots->x[slot] = at.x;
        slots->y[slot] = at.y;
        slots->z[slot] = at.z;
    }
    return reordered;
}

void site_slots_add_forces(const struct site_slots *slots, double unit, struct triple *force)
{
    float by = (float)unit;
    for (uint32_t slot = 0; slot < slots->count; slot++) {
        struct triple *own = &force[slots->site[slot]];
        *own =
            (struct triple){own->x + by * slots->force.x[slot], own->y + by * slots->force.y[slot],
                            own->z + by * slots->force.z[slot]};
    }
}
