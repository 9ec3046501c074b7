#include "worker/measure/measure.h"

#include "common/memory.h"

/* A chain that bins its work hands on one typical value for this many samples. */
enum { TYPICAL_VALUES_KEPT = 1 << 15 };

const struct measure *measure_of(enum origins origins, const struct state *state)
{
#define MEASURE(TYPE, name) &name##_origins,
    static const struct measure *const measures[] = {ORIGINS_TYPES(MEASURE)};
    const struct measure *measure = measures[origins];
    return state_oriented(state) && measure->for_molecules ? measure->for_molecules : measure;
}

/* Insertions without a map never need one. */
static struct image *image_of(struct observer *observer)
{
    if (!observer->image)
        image_init(observer->image = allocate(1, sizeof *observer->image),
                   &observer->change->state[!observer->direction], observer->sampler->kernel);
    return observer->image;
}

double observer_work(struct observer *observer, struct system *system, const struct map *map)
{
    return image_work(image_of(observer), system, map, observer->direction);
}

double observer_work_operations(struct observer *observer, const struct system *system,
                                const struct map *map)
{
    return image_work_operations(image_of(observer), system, map);
}

void observer_recentre(const struct observer *observer, struct point *points, struct point origin,
                       uint32_t solute)
{
    const struct point *all = observer->sampler->system.configuration.points;
    for (uint32_t i = 0; i < observer->seen.count; i++)
        points[i] = point_minus(all[i + (i >= solute)], origin);
}

void observer_see(struct observer *observer, uint64_t turn)
{
    const struct composition *all = &observer->sampler->state.mobile;
    const struct configuration now = observer->sampler->system.configuration;
    struct view *seen = &observer->seen;
    int member = observer->change->state[observer->direction].member;
    uint32_t solute = all->total == seen->count
                          ? NO_PARTICLE
                          : composition_first(all, member) + turn % all->count[member];
    struct point origin = solute == NO_PARTICLE ? (struct point){} : now.points[solute];
    seen->cell = now.cell;
    for (uint32_t i = 0; i < seen->count; i++)
        seen->positions[i] = cell_offset(&now.cell, now.points[i + (i >= solute)], origin);
}

struct draw observer_draw(const struct observer *observer, enum random_purpose purpose,
                          uint32_t index)
{
    return random_draw(observer->sampler->stream, purpose, observer->sampler->sweeps, index);
}

double observer_tail(const struct observer *observer)
{
    const struct state *state = observer->change->state;
    return (state[1].tail.energy - state[0].tail.energy) /
           cell_volume(&observer->sampler->system.configuration.cell);
}

struct members observer_members(const struct observer *observer)
{
    const struct composition *all = &observer->sampler->state.mobile;
    int species = observer->change->state[1].member;
    return species == NO_SPECIES
               ? (struct members){0, 1}
               : (struct members){composition_first(all, species), all->count[species]};
}

void observer_end_configuration(struct observer *observer, size_t map, double typical_work)
{
    histograms_end_configuration(&observer->tally->histograms[map],
                                 sign_of(observer->direction) * typical_work);
    if (observer->tally->samples < TYPICAL_VALUES_KEPT)
        buffer_append(&observer->work[map], &typical_work, sizeof typical_work);
}
