#include "worker/sampling/virial_check.h"

#include "worker/model/binding.h"

static const struct bounds unbounded = {-INFINITY, INFINITY};

/* The share of the box that a thin fluid's particles close to each other, or its solute to them. */
static const double most_exclusion = 0.1;

/* The share of each term that is left to the higher coefficients, besides 1/N. */
static const double higher_terms = 0.25;

static const double most_errors = 4, rounding = 1e-9;

static bool is_thin(const struct state *state, double volume)
{
    return 4 * M_PI / 3 * state_core_volume(state) / volume < most_exclusion;
}

/* On the free energy of adding one particle, whose Mayer integral with the fluid is `added`. To
 * first order that is ρ (exclusion - binding). Binding x = ρ `binding` gains at least ln(1 + x),
 * which it would if the well held only one particle and the fluid's own pairs stayed whole. It has
 * no upper limit unless three particles are unlikely to meet in the well and bind each other. */
static struct bounds bounds_of_adding(struct mayer_integral added, struct mayer_integral fluid,
                                      double particles, double volume)
{
    double density = particles / volume, slack = higher_terms + 1 / particles;
    double exclusion = density * added.exclusion, binding = density * added.binding;
    double pairing = density * fluid.binding;
    if (exclusion > most_exclusion || slack >= 1)
        return unbounded;
    bool may_cluster = binding * pow(1 + fluid.peak, 3) + pairing * added.peak > higher_terms;
    return (struct bounds){may_cluster ? -INFINITY
                                       : (1 - slack) * exclusion - (1 + slack) * binding,
                           (1 + slack) * exclusion - (1 - slack) * log1p(binding / (1 + pairing))};
}

struct bounds virial_bounds_of_change(const struct change *change, double volume)
{
    const struct state *state = change->state;
    if (!is_thin(state, volume))
        return unbounded;
    struct mayer_integral fluid = mayer_of_fluid(state);
    struct bounds ends[2];
    for (int end = 0; end < 2; end++)
        ends[end] = state_is_bare(&state[end])
                        ? (struct bounds){0, 0}
                        : bounds_of_adding(mayer_of_solute(&state[end]), fluid, state->mobile.total,
                                           volume);
    double tail = (state[1].tail.energy - state[0].tail.energy) / volume;
    return (struct bounds){tail + ends[1].least - ends[0].most,
                           tail + ends[1].most - ends[0].least};
}

/* Each pair is shared by two particles. */
struct bounds virial_bounds_of_fluid(const struct state *state)
{
    double volume = cubed(state->cell.length), particles = state->mobile.total;
    if (!is_thin(state, volume))
        return unbounded;
    struct mayer_integral fluid = mayer_of_fluid(state);
    struct bounds one = bounds_of_adding(fluid, fluid, particles, volume);
    double tail = state->tail.energy / volume / particles;
    return (struct bounds){tail + one.least / 2, tail + one.most / 2};
}

bool judge_by_virial(struct judgement *judgement, struct bounds bounds, struct best estimate)
{
    double margin = most_errors * estimate.error + rounding;
    bool too_high = estimate.delta_f - margin > bounds.most;
    if (!too_high && !(estimate.delta_f + margin < bounds.least))
        return false;
    judgement_warn(judgement, VERDICT_UNCONVERGED, "second_virial",
                   "In a fluid this thin, the second virial coefficient puts the free energy at "
                   "%.3g kT or %s, but the estimate is %.3g kT. The chains have missed a rare "
                   "bound state, so the error is too small. Take far more samples.",
                   too_high ? bounds.most : bounds.least, too_high ? "below" : "above",
                   estimate.delta_f);
    return true;
}
