/* A Monte Carlo barostat. At a given pressure the box walks in ln V, and the particles scale with
 * it about the origin. The cut-off and any cavity keep their lengths. The size is the longest step
 * in ln V. */
#include "worker/moves/move.h"

/* The box can only follow the fluid's structure, which takes many sweeps to change. */
enum { SWEEPS_BETWEEN_MOVES = 2 };
static const double best_acceptance = 0.35, longest_step = 2;

static long sweeps_between_moves(const struct sampler *sampler)
{
    return (SWEEPS_BETWEEN_MOVES - 1) / sampler->matter.kind->sweep_worth + 1;
}

/* Overlaps would blow the box up. */
static bool is_due(const struct sampler *sampler)
{
    return sampler->state.pressure && sampler->sweeps > RELAXATION_SWEEPS &&
           sampler->sweeps % sweeps_between_moves(sampler) == 0;
}

/* All of -ln(weight) but the pairs. Scaled coordinates bring V^N, and the walk in ln V another V.
 */
static double outer_energy(struct sampler *sampler, double box_length)
{
    const struct state *state = &sampler->state;
    double energy = state_box_energy(state, box_length) -
                    (state->mobile.total + 1) * log(box_volume(box_length));
    if (!state_has_field(state))
        return energy;
    const struct point *points = matter_configuration(&sampler->matter).points;
    FOR_PARTICLES (&state->mobile, species, i)
        energy += state_field_at(state, (int)species, points[i], box_length);
    return energy;
}

static double trial_operations(const struct sampler *sampler)
{
    enum { TO_PLACE_A_PARTICLE = 40 };
    return sampler->state.mobile.total * TO_PLACE_A_PARTICLE +
           sampler->matter.kind->total_operations(&sampler->matter);
}

static void make(struct sampler *sampler, struct piece *piece)
{
    struct matter *matter = &sampler->matter;
    struct draw draw = random_draw(sampler->stream, RANDOM_VOLUME, sampler->sweeps, 0);
    double step = sampler->size[MOVE_VOLUME] * ((int32_t)draw.word[0] + 0.5) * 0x1p-31;
    double before = matter_box_length(matter), after = before * exp(step / 3);
    double change = outer_energy(sampler, after) - outer_energy(sampler, before);
    change -= matter->kind->running_energy(matter);
    matter->kind->resize(matter, after);
    change += matter_total(matter).energy;
    bool accepted = draw_fraction(draw) < exp(-change);
    if (accepted && after < sampler->state.least_box) {
        sampler->box_too_small = true;
        accepted = false;
    }
    if (accepted)
        sampler->stale = true;
    else
        matter->kind->resize(matter, before);
    piece->attempts = (struct attempts){1, accepted};
    piece->operations = trial_operations(sampler);
}

static double mean_operations(const struct sampler *sampler)
{
    double refresh = 2 * sampler->matter.kind->total_operations(&sampler->matter);
    return sampler->state.pressure ? (trial_operations(sampler) + best_acceptance * refresh) /
                                         (double)sweeps_between_moves(sampler)
                                   : 0;
}

static double first_size(const struct sampler *sampler)
{
    return 0.5 / sqrt(sampler->state.mobile.total);
}

static double tuned_size(const struct sampler *sampler, struct attempts attempts)
{
    return fmin(longest_step,
                sampler->size[MOVE_VOLUME] * tuning_factor(sampler, attempts, best_acceptance));
}

const struct move volume_move = {
    .is_due = is_due,
    .make = make,
    .mean_operations = mean_operations,
    .first_size = first_size,
    .tuned_size = tuned_size,
};
