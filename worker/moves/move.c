#include "worker/moves/move.h"

static const double operations_a_piece = 1e8;

enum { MOST_BATCHES = 8, SMALLEST_BATCH = 4 };

bool sampler_has_slots(const struct sampler *sampler)
{
    return sampler->system.terms[TERM_PAIR].own;
}

bool sampler_displaces(const struct sampler *sampler)
{
    return sampler_has_slots(sampler) &&
           (!sampler->state.uses_dynamics || sampler->sweeps < RELAXATION_SWEEPS);
}

void sampler_take_from_slots(struct sampler *sampler, const struct slots *slots)
{
    struct point *points = sampler->system.configuration.points;
    for (uint32_t i = 0, count = slots->composition.total; i < count; i++)
        points[i] = particle_point(slots, i);
    system_moved(&sampler->system);
}

double sampler_row_operations(const struct sampler *sampler)
{
    return system_operations_of_one(&sampler->system, CORES, 0);
}

static uint32_t batches_of(const struct sampler *sampler, uint32_t tries)
{
    uint32_t batches = (tries + SMALLEST_BATCH - 1) / SMALLEST_BATCH;
    return !system_has_terms(&sampler->system, LONG_RANGE) ? 1
           : batches < MOST_BATCHES                        ? batches
                                                           : MOST_BATCHES;
}

uint32_t move_singly(struct sampler *sampler, enum random_purpose purpose, uint32_t tries,
                     bool (*try_one)(void *context), void *context)
{
    struct system *system = &sampler->system;
    struct buffer start = {};
    double energy = system_long_range_energy(system);
    uint32_t accepted = 0;
    for (uint32_t batches = batches_of(sampler, tries); batches; batches--) {
        uint32_t moved = 0, size = tries / batches;
        start.size = 0;
        system_save(system, &start);
        for (tries -= size; size; size--)
            moved += try_one(context);
        double after = moved ? system_long_range_energy(system) : energy;
        struct draw draw = random_draw(sampler->stream, purpose, sampler->sweeps, -batches);
        if (draw_fraction(draw) < exp(energy - after)) {
            energy = after;
            accepted += moved;
        } else {
            system_restore(system, &(struct cursor){start.data, start.size, false});
        }
    }
    buffer_free(&start);
    sampler->stale |= accepted > 0;
    return accepted;
}

double move_singly_operations(const struct sampler *sampler, uint32_t tries)
{
    const struct system *system = &sampler->system;
    return batches_of(sampler, tries) * system_operations(system, LONG_RANGE, false) +
           (system->keeps_forces ? 1 : 2) * system_energy_operations(system);
}

struct portion sampler_take_particles(struct sampler *sampler)
{
    uint32_t first = sampler->next_particle, left = sampler->state.mobile.total - first;
    double affordable = 1 + operations_a_piece / (1 + sampler_row_operations(sampler));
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
