#include "worker/moves/move.h"

static const double operations_a_piece = 1e8;

bool matter_has_slots(const struct matter_kind *matter)
{
    return matter->has_slots;
}

bool sampler_displaces(const struct sampler *sampler)
{
    return !sampler->state.flows || sampler->sweeps < RELAXATION_SWEEPS;
}

struct portion sampler_take_particles(struct sampler *sampler)
{
    uint32_t first = sampler->next_particle, left = sampler->state.mobile.total - first;
    double affordable = 1 + operations_a_piece / (1 + slots_row_operations(&sampler->matter.slots));
    struct portion portion = {first, affordable < left ? (uint32_t)affordable : left};
    sampler->next_particle = portion.count < left ? first + portion.count : 0;
    return portion;
}

double tuning_factor(const struct sampler *sampler, struct attempts attempts, double wanted)
{
    double gain = fmin(0.5, 30.0 / (double)(sampler->sweeps + 1));
    return exp(gain * (attempts.accepted - wanted * attempts.tried));
}

bool is_worth_trying(const struct sampler *sampler, enum move_type move)
{
    static const double least_acceptance = 0.01;
    return sampler->size[move] >= least_acceptance;
}

double acceptance_seen(const struct sampler *sampler, enum move_type move, struct attempts attempts)
{
    static const double gain = 0.15;
    return sampler->size[move] + gain * (attempts.accepted - sampler->size[move]);
}
