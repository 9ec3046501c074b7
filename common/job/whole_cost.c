#include "common/job/whole_cost.h"

#include "common/job/sweep_cost.h"

#include <math.h>

/* In steps over the root of the particles, fitted by eye. */
static double path_length(const struct system_spec *system, const struct phase_spec *phase)
{
    const struct fluid_spec *fluid = &system->fluid;
    double packing =
        (double)phase->particles * pow(fluid_spec_size(fluid, NO_SPECIES) / phase->box_length, 3);
    if (fluid_spec_is_hard(fluid))
        return phase->lattice ? 3 : 4 * sqrt(packing);
    return phase->lattice ? 0.8 : (fluid->molecular ? 9 : 6) * pow(packing, 0.8);
}

/* In Metropolis sweeps. */
static const double sweeps_to_settle = 3000, least_sweeps_a_step = 700, sweeps_a_sample = 4;

static double steps_of(const struct system_spec *system)
{
    double steps = 0;
    for (int p = 0; p < system->whole.count; p++)
        steps += 1 + sqrt((double)system->fluid.particles) *
                         path_length(system, &system->whole.phases[p]);
    return steps;
}

/* With the search, and in the system's own sweeps. */
static double all_sweeps(const struct system_spec *system, double sweeps_of_paths)
{
    double settling = sweeps_to_settle * system->whole.count * (system->box_is_open ? 8 : 1);
    return (sweeps_of_paths + settling) / (system->fluid.molecular ? sweeps_a_sample : 1);
}

double whole_preparation_sweeps(const struct job *job)
{
    return all_sweeps(&job->system, steps_of(&job->system) * least_sweeps_a_step);
}

double whole_rough_seconds(const struct job *job)
{
    static const double variance_a_step = 25; /* times its sweeps */
    const struct system_spec *system = &job->system;
    const struct limits *limits = &job->limits;
    double particles = (double)system->fluid.particles, steps = steps_of(system);
    double sweeps =
        limits->has_samples ? steps * sweeps_a_sample * (double)limits->samples[0] : INFINITY;
    if (limits->target_error)
        sweeps = fmin(sweeps, steps * fmax(least_sweeps_a_step,
                                           steps * variance_a_step /
                                               pow(particles * limits->target_error, 2)));
    double seconds = all_sweeps(system, sweeps) * seconds_a_sweep(system);
    return limits->max_seconds ? fmin(seconds, limits->max_seconds) : seconds;
}
