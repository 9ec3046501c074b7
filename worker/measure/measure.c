#include "worker/measure/measure.h"

/* A chain that bins its work hands on one typical value for this many samples. */
enum { TYPICAL_VALUES_KEPT = 1 << 15 };

const struct measure *measure_of(enum origins origins, bool molecular)
{
#define MEASURE(TYPE, name) &name##_origins,
    static const struct measure *const measures[] = {ORIGINS_TYPES(MEASURE)};
    const struct measure *measure = measures[origins];
    return molecular && measure->for_molecules ? measure->for_molecules : measure;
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
           box_volume(matter_box_length(&observer->sampler->matter));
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
