/* Metropolis moves of each particle in turn. The size is their length, as a fraction of the box. */
#include "worker/moves/move.h"

/* From the triple point to a hot fluid, this gives the most diffusion for the work, or nearly. */
static const double best_acceptance = 0.17;
static const double first_step_in_sigma = 0.2;

static double longest_step(struct sampler *sampler)
{
    return 0.499 * slots_widest_margin(system_slots(&sampler->system));
}

static double mean_operations(const struct sampler *sampler)
{
    enum { OPERATIONS_A_MOVE = 80 };
    return sampler_displaces(sampler) * (double)sampler->state.mobile.total *
           (OPERATIONS_A_MOVE + (1 + best_acceptance) * sampler_row_operations(sampler));
}

static void make(struct sampler *sampler, struct piece *piece)
{
    struct slots *slots = system_slots(&sampler->system);
    struct proposals *proposals = &sampler->proposals;
    struct portion portion = sampler_take_particles(sampler);
    proposals->first = portion.first;
    proposals->count = portion.count;
    /* The bound depends on the box, which these moves leave alone. */
    proposals->step = fmin(sampler->size[MOVE_DISPLACEMENT], longest_step(sampler));
    sampler->step = proposals->step * slots->cell.length;
    slots->kernel->propose(proposals, sampler->stream, sampler->sweeps);
    /* A particle moves once in a sweep, so its change in an external term is known beforehand, and
     * the kernel need not know of any. */
    system_charge_proposals(&sampler->system, proposals);
    double accepted = slots->loops->displace(slots, proposals), all = slots->composition.total;
    sampler_take_from_slots(sampler, slots);
    piece->attempts = (struct attempts){portion.count / all, accepted / all};
    piece->operations = piece->attempts.tried * mean_operations(sampler);
}

static double first_size(struct sampler *sampler)
{
    double sigma = state_potential(&sampler->state)->sigma;
    return fmin(sigma ? first_step_in_sigma * sigma / sampler->system.configuration.cell.length
                      : INFINITY,
                longest_step(sampler));
}

static double tuned_size(struct sampler *sampler, struct attempts attempts)
{
    return fmin(sampler->size[MOVE_DISPLACEMENT] *
                    tuning_factor(sampler, attempts, best_acceptance),
                longest_step(sampler));
}

const struct move displacement_move = {
    .suits = sampler_has_slots,
    .is_due = sampler_displaces,
    .make = make,
    .mean_operations = mean_operations,
    .first_size = first_size,
    .tuned_size = tuned_size,
};
