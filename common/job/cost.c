#include "common/job/cost.h"

#include "common/job/stage_choice.h"
#include "common/job/sweep_cost.h"
#include "common/job/whole_cost.h"

#include <math.h>

static const double usual_spacing = 3;
static const double usual_equilibration = 1500;

static double reduced_density(const struct system_spec *system)
{
    return (double)system->fluid.particles *
           pow(fluid_spec_size(&system->fluid, NO_SPECIES) / system->box.length, 3);
}

/* The job's `stages`, as they will probably turn out. */
static long likely_stages(const struct job *job)
{
    return job->sampling.stages_if_needed && stages_would_pay(job, price_of_one_step(job, 1))
               ? AUTOMATIC
               : job->stages;
}

static double steps_of(const struct job *job)
{
    return steps_expected(job, likely_stages(job));
}

/* A step's sweeps times the job's squared error, fitted by eye to Lennard-Jones runs. */
static double variance_a_sweep(const struct job *job)
{
    long stages = likely_stages(job);
    if (stages != 1 || job->sampling.stages_if_needed) {
        struct price price = stages != 1 ? price_in_stages(job, stages) : price_of_one_step(job, 1);
        return price.for_unit_variance / seconds_a_sweep(&job->system) *
               rough_sweep_worth(&job->system) / steps_of(job);
    }
    if (!(job->system.traits & TRAIT_INSERTION))
        return 20;
    double one_origin = 4 * exp(11 * pow(fmin(reduced_density(&job->system), 1), 2));
    return origins_rules(job->sampling.origins)->needs_homogeneity
               ? one_origin / (double)job->system.fluid.particles
               : one_origin;
}

static double spacing(const struct job *job)
{
    long given = job->sampling.sweeps_between_samples;
    return given == AUTOMATIC ? usual_spacing : given;
}

static double sweeps_to_map(const struct job *job)
{
    double sweeps = 0;
    for (size_t m = 0; m < job->map_count; m++)
        sweeps += map_spec_sweeps(&job->maps[m]);
    return sweeps;
}

/* Reading, estimating and plotting. A packed file takes some times longer. */
static double analysis_seconds(const struct work_spec *work)
{
    double values = json_array_size(work->values[FORWARD]) + json_array_size(work->values[REVERSE]);
    double seconds = 0.01 + 1e-6 * values;
    for (size_t i = 0; i < json_array_size(work->files); i++)
        seconds += 1e-8 * work_spec_file(work, i).bytes;
    return seconds;
}

double job_rough_sweeps(const struct job *job)
{
    if (!job_is_simulated(job))
        return 0;
    if (job->system.whole.count)
        return whole_rough_seconds(job) / seconds_a_sweep(&job->system);
    const struct limits *limits = &job->limits;
    double sweeps = INFINITY;
    if (limits->has_samples)
        sweeps = spacing(job) * (limits->samples[FORWARD] + limits->samples[REVERSE]);
    if (limits->target_error)
        sweeps = fmin(sweeps, variance_a_sweep(job) / rough_sweep_worth(&job->system) /
                                  pow(limits->target_error, 2));
    if (limits->max_seconds)
        sweeps = fmin(sweeps, limits->max_seconds / seconds_a_sweep(&job->system) / steps_of(job));
    return sweeps;
}

/* In Metropolis sweeps of each state. */
static double sweeps_of_pilot(const struct job *job)
{
    static const double first_samples = 2000, with_their_work = 2;
    double share = fmax(0.1, fmin(1, 500 / (double)job->system.fluid.particles));
    return with_their_work * share * first_samples;
}

static double preparation_sweeps(const struct job *job)
{
    static const double to_relax = 64, to_settle = 1050, to_place_a_stage = 2400;
    if (job->system.whole.count)
        return whole_preparation_sweeps(job);
    double worth = job->system.fluid.molecular ? 4 : 1;
    long given = job->sampling.equilibration_sweeps;
    double settling = to_relax + (given == AUTOMATIC ? to_settle / worth : (double)given);
    bool has_pilot = job->sampling.sweeps_between_samples == AUTOMATIC ||
                     map_spec_need(job->maps) != NEEDS_NOTHING;
    double pilots =
        has_pilot * sweeps_of_pilot(job) + (likely_stages(job) == AUTOMATIC ? to_place_a_stage : 0);
    return steps_of(job) * DIRECTIONS * (settling * (double)job->sampling.chains + pilots / worth);
}

double job_rough_preparation_seconds(const struct job *job)
{
    /* Pilots observe far more often than production does, and a wait that is too long is the lesser
     * surprise. */
    static const double overhead = 2;
    if (!job_is_simulated(job))
        return 0;
    return overhead * preparation_sweeps(job) * seconds_a_sweep(&job->system);
}

double job_rough_seconds(const struct job *job)
{
    if (!job_is_simulated(job))
        return analysis_seconds(&job->system.work);
    if (job->system.whole.count)
        return whole_rough_seconds(job);
    long given = job->sampling.equilibration_sweeps;
    double equilibration =
        (given == AUTOMATIC ? usual_equilibration / rough_sweep_worth(&job->system) : given) *
        DIRECTIONS * job->sampling.chains;
    double sampling = job_rough_sweeps(job) *
                      (1 + sweeps_to_map(job) / spacing(job) / rough_sweep_worth(&job->system));
    double steps = steps_of(job), each = seconds_a_sweep(&job->system);
    double pilots = steps * equilibration * each;
    if (likely_stages(job) != 1 && given == AUTOMATIC)
        pilots = fmax(pilots, price_in_stages(job, likely_stages(job)).least);
    double seconds = pilots + steps * sampling * each;
    seconds += steps * job->maps[0].training_seconds;
    return job->limits.max_seconds ? fmin(seconds, job->limits.max_seconds) : seconds;
}
