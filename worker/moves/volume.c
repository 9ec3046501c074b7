/* A Monte Carlo barostat. At a given pressure the box walks in ln V, and the particles scale with
 * it about the origin. The cut-off and any cavity keep their lengths. The size is the longest step
 * in ln V. */
#include "worker/moves/move.h"

/* The box can only follow the fluid's structure, which takes many sweeps to change. */
enum { SWEEPS_BETWEEN_MOVES = 2 };
static const double best_acceptance = 0.35, longest_step = 2;

static long sweeps_between_moves(const struct sampler *sampler)
{
    return state_sweeps(&sampler->state, SWEEPS_BETWEEN_MOVES);
}

/* Overlaps would blow the box up. */
static bool is_due(const struct sampler *sampler)
{
    return sampler->state.pressure && sampler->sweeps > RELAXATION_SWEEPS &&
           sampler->sweeps % sweeps_between_moves(sampler) == 0;
}

/* -ln(weight). Scaled coordinates bring V^N, and the walk in ln V another V. */
static double reduced_energy(struct sampler *sampler)
{
    const struct state *state = &sampler->state;
    const struct cell *cell = &sampler->system.configuration.cell;
    return system_energy(&sampler->system) + state_box_energy(state, cell->length) -
           (state->mobile.total + 1) * log(cell_volume(cell));
}

static double trial_operations(const struct sampler *sampler)
{
    enum { TO_PLACE_A_PARTICLE = 40 };
    return sampler->state.mobile.total * TO_PLACE_A_PARTICLE +
           system_energy_operations(&sampler->system);
}

static void make(struct sampler *sampler, struct piece *piece)
{
    struct system *system = &sampler->system;
    struct draw draw = random_draw(sampler->stream, RANDOM_VOLUME, sampler->sweeps, 0);
    double step = sampler->size[MOVE_VOLUME] * ((int32_t)draw.word[0] + 0.5) * 0x1p-31;
    double before = system->configuration.cell.length, after = before * exp(step / 3);
    if (sampler_displaces(sampler) && sampler->kernel->keeps_energies)
        system_assume_energy(system, TERM_PAIR, slots_kept_energy(system_slots(system)));
    double change = -reduced_energy(sampler);
    system_resize(system, after);
    change += reduced_energy(sampler);
    bool accepted = draw_fraction(draw) < exp(-change);
    if (accepted && after < sampler->state.least_box) {
        sampler->box_too_small = true;
        accepted = false;
    }
    if (accepted)
        sampler->stale = true;
    else
        system_resize(system, before);
    piece->attempts = (struct attempts){1, accepted};
    piece->operations = trial_operations(sampler);
}

static double mean_operations(const struct sampler *sampler)
{
    double refresh = 2 * system_energy_operations(&sampler->system);
    return sampler->state.pressure ? (trial_operations(sampler) + best_acceptance * refresh) /
                                         (double)sweeps_between_moves(sampler)
                                   : 0;
}

static double first_size(struct sampler *sampler)
{
    return 0.5 / sqrt(sampler->state.mobile.total);
}

static double tuned_size(struct sampler *sampler, struct attempts attempts)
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
