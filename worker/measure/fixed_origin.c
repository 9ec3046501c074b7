/* The paper's way: the change happens at the origin, and a configuration gives one work value. */
#include "worker/measure/measure.h"

static struct state as_it_is(const struct state *state)
{
    return *state;
}

static void prepare(struct observer *observer)
{
    probe_see(&observer->probe, observer->configuration, (struct point){0}, NO_PARTICLE);
}

static double sample(struct observer *observer, size_t map)
{
    double work = probe_work(&observer->probe, &observer->maps[map], observer->pair_energy);
    buffer_append(&observer->work[map], &work, sizeof work);
    return probe_operations(&observer->probe, &observer->maps[map]);
}

const struct measure fixed_origins = {
    .sampled_state = as_it_is,
    .prepare = prepare,
    .sample = sample,
    .ladders = {&full_ladder, &full_ladder},
    .tries_psi_star = true,
    .wide_price = 1,
};
