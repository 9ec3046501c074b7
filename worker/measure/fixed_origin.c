/* The paper's way: the change happens at the origin, and a configuration gives one work value. */
#include "worker/measure/measure.h"

static struct state as_it_is(const struct state *state)
{
    return *state;
}

static double sample(struct observer *observer, size_t map)
{
    struct system *system = &observer->sampler->system;
    double work = observer_work(observer, system, &observer->maps[map]);
    buffer_append(&observer->work[map], &work, sizeof work);
    return observer_work_operations(observer, system, &observer->maps[map]);
}

const struct measure fixed_origins = {
    .sampled_state = as_it_is,

    .sample = sample,
    .ladders = {&full_ladder, &full_ladder},
    .tries_psi_star = true,
    .wide_price = 1,
};
