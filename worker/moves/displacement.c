/* Metropolis moves of each particle in turn. The size is their length, as a fraction of the box. */
#include "worker/moves/move.h"

/* From the triple point to a hot fluid, this gives the most diffusion for the work, or nearly. */
static const double best_acceptance = 0.17;
static const double first_step_in_sigma = 0.2;

static double longest_step(const struct sampler *sampler)
{
    return 0.499 * slots_widest_margin(&sampler->matter.slots);
}

/* A particle moves once in a sweep, so its change in the field is known beforehand, and the kernel
 * need not know of fields. */
static void charge_field(const struct sampler *sampler, struct proposals *proposals)
{
    const struct state *state = &sampler->state;
    double box = sampler->matter.slots.box_length;
    for (uint32_t k = 0; k < proposals->count; k++) {
        uint32_t i = proposals->first + k;
        int species = composition_species_of(&state->mobile, i);
        struct point from = particle_point(&sampler->matter.slots, i);
        proposals->allowance[k] -=
            (float)(state_outer_energy_at(state, species, i, moved_point(from, proposals, k), box) -
                    state_outer_energy_at(state, species, i, from, box));
    }
}

static double mean_operations(const struct sampler *sampler)
{
    enum { OPERATIONS_A_MOVE = 80 };
    return sampler_displaces(sampler) * (double)sampler->state.mobile.total *
           (OPERATIONS_A_MOVE +
            (1 + best_acceptance) * slots_row_operations(&sampler->matter.slots));
}

static void make(struct sampler *sampler, struct piece *piece)
{
    struct slots *slots = &sampler->matter.slots;
    struct proposals *proposals = &sampler->proposals;
    struct portion portion = sampler_take_particles(sampler);
    proposals->first = portion.first;
    proposals->count = portion.count;
    /* The bound depends on the box, which these moves leave alone. */
    proposals->step = fmin(sampler->size[MOVE_DISPLACEMENT], longest_step(sampler));
    sampler->step = proposals->step * slots->box_length;
    slots->kernel->propose(proposals, sampler->stream, sampler->sweeps);
    if (state_has_outer_forces(&sampler->state))
        charge_field(sampler, proposals);
    double accepted = slots->loops->displace(slots, proposals), all = slots->composition.total;
    slots_sort(slots);
    sampler->matter.flow.fresh = false;
    piece->attempts = (struct attempts){portion.count / all, accepted / all};
    piece->operations = piece->attempts.tried * mean_operations(sampler);
}

static double first_size(const struct sampler *sampler)
{
    double sigma = sampler->matter.slots.widest->sigma;
    return fmin(sigma ? first_step_in_sigma * sigma / sampler->matter.slots.box_length : INFINITY,
                longest_step(sampler));
}

static double tuned_size(const struct sampler *sampler, struct attempts attempts)
{
    return fmin(sampler->size[MOVE_DISPLACEMENT] *
                    tuning_factor(sampler, attempts, best_acceptance),
                longest_step(sampler));
}

const struct move displacement_move = {
    .suits = matter_has_slots,
    .is_due = sampler_displaces,
    .make = make,
    .mean_operations = mean_operations,
    .first_size = first_size,
    .tuned_size = tuned_size,
};
