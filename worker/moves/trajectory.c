/* Particles move all together, by hybrid Monte Carlo with extra chances (Campos and Sanz-Serna, J.
 * Comput. Phys. 281, 365, 2015). A short stretch of dynamics is accepted on its true energy, so the
 * time step leaves no bias. If it is not, the run goes on, and its later ends are held to the same
 * allowance. Only when all fail are the velocities reversed, so the particles keep most of their
 * motion from sweep to sweep, and yet are sampled often. The size is the time step, as a length. */

#include "worker/moves/move.h"

enum { CHANCES = 4, DESCENDING_SWEEPS = 8 };

/* Of the first chance. */
static const double usual_acceptance = 0.87;

/* In the size of a molecule. */
static const double first_step = 0.01, descent_step = 0.03;

/* Likewise. Tuned while a vapour has no pair, a time step grows until one that forms cannot move.
 */
static const double longest_step_in_vapour = 0.015;

static const struct pace usual_pace = {.steps = 8, .motion_kept = 0.97};

/* A fixed time step could be in tune with some vibration. */
static const double jitter = 0.1;

static double molecule_size(const struct sampler *sampler)
{
    double sigma = state_potential(&sampler->state)->sigma;
    sigma = fmax(sigma, state_main_field(&sampler->state)->solute_size);
    return sigma ? sigma : sampler->system.configuration.cell.length;
}

static struct pace pace_of(const struct sampler *sampler)
{
    return sampler->state.pace.steps ? sampler->state.pace : usual_pace;
}

static double best_acceptance(const struct sampler *sampler)
{
    return pace_of(sampler).acceptance ? pace_of(sampler).acceptance : usual_acceptance;
}

static double longest_step(const struct sampler *sampler)
{
    double longest = dynamics_longest_move(&sampler->dynamics) / 4;
    return wells_exist(&sampler->wells)
               ? fmin(longest, longest_step_in_vapour * molecule_size(sampler))
               : longest;
}

static bool suits(const struct sampler *sampler)
{
    return sampler->state.uses_dynamics;
}

static bool is_due(const struct sampler *sampler)
{
    return !sampler_displaces(sampler);
}

static double chance_operations(const struct sampler *sampler)
{
    return (FORCES_A_STEP * pace_of(sampler).steps + 1) *
           system_operations(&sampler->system, ALL_TERMS, true);
}

static void travel(struct sampler *sampler, struct piece *piece)
{
    struct dynamics *dynamics = &sampler->dynamics;
    struct draw draw = random_draw(sampler->stream, RANDOM_TRAJECTORY, sampler->sweeps, 0);
    double step = sampler->step * (1 + jitter * (int32_t)draw.word[0] * 0x1p-31);
    struct buffer start = {0};
    dynamics_save(dynamics, &start);
    double first = dynamics_energy(dynamics), most = first - log(draw_fraction(draw));
    bool accepted = false, sound = true;
    for (int chance = 0; chance < CHANCES && sound && !accepted; chance++) {
        piece->operations += chance_operations(sampler);
        sound = dynamics_run(dynamics, step, pace_of(sampler).steps);
        double energy = sound ? dynamics_energy(dynamics) : INFINITY;
        accepted = energy < most;
        /* The chance that it had, which is less noisy than what came of it. */
        if (!chance)
            piece->attempts =
                (struct attempts){1, energy < INFINITY ? fmin(1, exp(first - energy)) : 0};
    }
    if (!accepted) {
        dynamics_restore(dynamics, (struct cursor){start.data, start.size, false});
        dynamics_scale_velocities(dynamics, -1);
    }
    buffer_free(&start);
}

/* A trajectory keeps its energy, so a sample with too much would be followed by more such. This
 * scales the motions so that the kinetic energy K falls as far on the other side of its mode. The
 * weight of z = K^(1/3) is z^(3n/2 - 1) exp(-z^3), so nearly even that the Metropolis rule seldom
 * objects. */
static void mirror_heat(struct sampler *sampler)
{
    double kinetic = dynamics_kinetic_energy(&sampler->dynamics),
           freedoms = 3.0 * sampler->system.force_count;
    double power = 1.5 * freedoms - 1, z = cbrt(kinetic), image = 2 * cbrt(power / 3) - z;
    struct draw draw = random_draw(sampler->stream, RANDOM_TRAJECTORY, sampler->sweeps, 1);
    if (z > 0 && image > 0 &&
        log(draw_fraction(draw)) < power * log(image / z) - pow(image, 3) + kinetic)
        dynamics_scale_velocities(&sampler->dynamics, pow(image / z, 1.5));
}

static void make(struct sampler *sampler, struct piece *piece)
{
    /* The bound depends on the box, which this move leaves alone. */
    sampler->step = fmin(sampler->size[MOVE_TRAJECTORY], longest_step(sampler));
    if (sampler->sweeps < DESCENDING_SWEEPS) {
        dynamics_descend(&sampler->dynamics, descent_step * molecule_size(sampler),
                         FORCES_A_STEP * pace_of(sampler).steps);
        piece->operations = chance_operations(sampler);
        return;
    }
    /* The start has much heat to lose, and then no motion to keep. */
    double kept = sampler->sweeps <= RELAXATION_SWEEPS ? 0 : pace_of(sampler).motion_kept;
    dynamics_stir(&sampler->dynamics, kept, sampler->stream, sampler->sweeps);
    if (pace_of(sampler).mirrors_heat)
        mirror_heat(sampler);
    travel(sampler, piece);
}

static double mean_operations(const struct sampler *sampler)
{
    return chance_operations(sampler) * (1 + 2 * (1 - best_acceptance(sampler)));
}

static double first_size(struct sampler *sampler)
{
    return pace_of(sampler).first_step ? pace_of(sampler).first_step
                                       : first_step * molecule_size(sampler);
}

static double tuned_size(struct sampler *sampler, struct attempts attempts)
{
    /* The acceptance falls steeply with the step, so this is tuned more gently. */
    return fmin(longest_step(sampler),
                sampler->size[MOVE_TRAJECTORY] *
                    sqrt(tuning_factor(sampler, attempts, best_acceptance(sampler))));
}

const struct move trajectory_move = {
    .suits = suits,
    .is_due = is_due,
    .make = make,
    .mean_operations = mean_operations,
    .first_size = first_size,
    .tuned_size = tuned_size,
};
