#include "worker/maps/configurations.h"

#include "common/memory.h"

#include <stdlib.h>
#include <string.h>

static void make_room(struct configurations *set, size_t particles, size_t count)
{
    set->points = reallocate(set->points, count * particles, sizeof *set->points);
    set->box_lengths = reallocate(set->box_lengths, count, sizeof *set->box_lengths);
    set->count = count;
}

void configurations_add(struct configurations *set, struct configuration one, size_t particles)
{
    make_room(set, particles, set->count + 1);
    set->box_lengths[set->count - 1] = one.cell.length;
    memcpy(set->points + (set->count - 1) * particles, one.points, particles * sizeof *one.points);
}

void configurations_free(struct configurations *set)
{
    free(set->points);
    free(set->box_lengths);
}

void configurations_fields(const struct record *record, struct configurations *set,
                           const struct state *state)
{
    size_t particles = state->mobile.total, first = record->writing ? 0 : set->count;
    if (!record->writing) {
        make_room(set, particles, first + record_array_count(record, "points") / (3 * particles));
        for (size_t i = first; i < set->count; i++)
            set->box_lengths[i] = state->cell.length;
    }
    size_t count = set->count - first;
    record_array(record, "points", ELEMENT_UINT32, set->points + first * particles,
                 3 * particles * count);
    if (state->pressure)
        record_array(record, "box_lengths", ELEMENT_FLOAT64, set->box_lengths + first, count);
}
