#include "common/job/stage_choice.h"

#include "common/job/difficulty.h"
#include "common/job/sweep_cost.h"

#include <math.h>

/* A job keeps to one step unless that takes this long, and this many times as long as stages. */
static const double seconds_worth_saving = 5, gain_worth_stages = 4;

/* How far the theory's difficulty may be off. */
static const double optimism = 0.8, pessimism = 1.25;

/* The rest is fitted to Lennard-Jones runs, in the time of Metropolis sweeps. For a variance of 1,
 * counting holes takes this times exp(rarity) over the particles. */
static const double sweeps_a_hole = 3;

/* For each squared length: of one step; of a path in a gas, with what soft or hard spheres add by
 * their packing; and at most, where trajectories or molecules take over. */
static const double one_step_sweeps = 10, gas_sweeps = 2, packing_sweeps = 55,
                    hard_packing_sweeps = 120;
static const double flowing_sweeps = 4.5, molecular_sweeps = 5;

static const double pilot_sweeps = 15000, usual_step_length = 2.2;

/* With the field at the origin, and without cell lists until they pay. */
static double sweep_seconds(const struct system_spec *system)
{
    static const double field_seconds = 40e-9, most_without_cells = 1000;
    double particles = (double)system->fluid.particles;
    double reach = particles < most_without_cells ? system->box.length
                                                  : fluid_spec_cutoff(&system->fluid, NO_SPECIES);
    return rough_sweep_seconds(system, reach) / rough_sweep_worth(system) +
           field_seconds * particles;
}

static double counting_sweeps(const struct system_spec *system, double rarity)
{
    return sweeps_a_hole * exp(fmin(rarity, 100)) / (double)system->fluid.particles;
}

/* What a step of this length costs beyond its share of a path of short ones: see length_of in the
 * worker's staging.c. */
static double long_step_penalty(double length)
{
    double exponent = fmin(100, length * length / 8);
    return exponent ? expm1(exponent) / exponent : 1;
}

struct price price_of_one_step(const struct job *job, double doubt)
{
    const struct system_spec *system = &job->system;
    double length = doubt * change_length(system, 0, 1);
    double sweeps = system->traits & TRAIT_INSERTION
                        ? counting_sweeps(system, doubt * change_rarity(system, 1))
                        : one_step_sweeps * length * length * long_step_penalty(length);
    double seconds = sweeps * change_slowness(system) * sweep_seconds(system);
    return (struct price){seconds, 20 * seconds};
}

static double widom_step(const struct job *job, long stages)
{
    return stages == AUTOMATIC && (job->stages == 1 || job->sampling.origins_by_step)
               ? change_widom_step(&job->system)
               : 0;
}

double steps_expected(const struct job *job, long stages)
{
    double head = widom_step(job, stages), length = change_length(&job->system, head, 1);
    return stages == AUTOMATIC
               ? fmin(MAX_STAGES, (head > 0) + fmax(1, ceil(length / usual_step_length)))
               : (double)stages;
}

static double sweeps_a_length(const struct job *job, long stages)
{
    const struct system_spec *system = &job->system;
    const struct fluid_spec *fluid = &system->fluid;
    if (fluid->molecular)
        return molecular_sweeps;
    double packing = rough_fluid_of(fluid, system_spec_kt(system)).sphere *
                     (double)fluid->particles / pow(system->box.length, 3);
    if (fluid_spec_pair(fluid, 0, 0)->hard)
        return gas_sweeps + hard_packing_sweeps * packing;
    return fmin(gas_sweeps + packing_sweeps * packing,
                stages == AUTOMATIC ? flowing_sweeps : INFINITY);
}

struct price price_in_stages(const struct job *job, long stages)
{
    const struct system_spec *system = &job->system;
    double head = widom_step(job, stages), steps = steps_expected(job, stages);
    double length = change_length(system, head, 1);
    double root = length * sqrt(sweeps_a_length(job, stages) * long_step_penalty(length / steps));
    root += head ? sqrt(counting_sweeps(system, change_rarity(system, head))) : 0;
    return (struct price){root * root * change_slowness(system) * sweep_seconds(system),
                          steps * pilot_sweeps * sweep_seconds(system)};
}

static double seconds_for(struct price price, double error)
{
    return fmax(price.least, price.for_unit_variance / (error * error));
}

bool stages_would_pay(const struct job *job, struct price one_step)
{
    const struct limits *limits = &job->limits;
    struct price stages = price_in_stages(job, AUTOMATIC);
    double error = limits->target_error, time = limits->max_seconds;
    if (limits->has_samples || (time && time < stages.least))
        return false;
    /* Without a target, one step serves if it soon gives an error that can be trusted. */
    if (!error)
        return gain_worth_stages * one_step.least > time;
    double bearable = fmax(seconds_worth_saving, gain_worth_stages * seconds_for(stages, error));
    if (time && seconds_for(stages, error) < time)
        bearable = fmin(bearable, time);
    return seconds_for(one_step, error) > bearable;
}

enum need_of_stages need_of_stages(const struct job *job)
{
    const struct system_spec *system = &job->system;
    if (system_spec_needs_stages(system))
        return STAGES_NEEDED;
    /* Each particle of the solute's own species is a hole that fits it, and the theory knows little
     * of molecules. */
    bool member = system->traits & TRAIT_INSERTION && system->fluid.count[system->solute[1]];
    if (!member && !system->fluid.molecular &&
        stages_would_pay(job, price_of_one_step(job, optimism)))
        return STAGES_NEEDED;
    return stages_would_pay(job, price_of_one_step(job, member ? 1 : pessimism))
               ? STAGES_MAY_BE_NEEDED
               : STAGES_NEEDLESS;
}
