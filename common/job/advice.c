#include "common/job/advice.h"

#include "common/job/cost.h"
#include "common/job/stage_choice.h"
#include "common/job/sweep_cost.h"

#include <math.h>

/* A job is told of its cut-off if one of this many sigma would make it this many times faster. */
static const double ample_cutoff = 4, worthwhile_gain = 3;

static void advise(json_t *advice, const char *code, json_t *message)
{
    json_array_append_new(advice, json_pack("{ss so}", "code", code, "message", message));
}

static void check_parameters(json_t *advice, const struct system_spec *system)
{
    const struct fluid_spec *fluid = &system->fluid;
    for (int s = 0; s < fluid->species_count && system->scales.units != UNITS_REDUCED; s++) {
        const struct potential_spec *own = fluid_spec_pair(fluid, fluid->has_species ? s : 0, s);
        bool sigma = own->sigma == 1 && !own->rows, epsilon = own->epsilon == 1;
        if (!sigma && !epsilon)
            continue;
        advise(advice, "default_parameters",
               json_sprintf("The units are angstrom_kelvin, but %s has %s%s%s. No substance is "
                            "like that, so the result may mean nothing. Give sigma in Å and "
                            "epsilon in K, or use reduced units.",
                            fluid->key[s] ? fluid->key[s] : "a species", sigma ? "σ = 1 Å" : "",
                            sigma && epsilon ? " and " : "", epsilon ? "ε = 1 K" : ""));
        return;
    }
}

static void check_cutoff(json_t *advice, const struct system_spec *system)
{
    double cutoff = fluid_spec_cutoff(&system->fluid, NO_SPECIES);
    double ample = ample_cutoff * fluid_spec_size(&system->fluid, NO_SPECIES);
    double gain = rough_sweep_seconds(system, cutoff) / rough_sweep_seconds(system, ample);
    if (gain >= worthwhile_gain && cutoff > system->box.length / 4)
        advise(advice, "long_cutoff",
               json_sprintf("With a cut-off of %.3g each particle meets most others, so the time "
                            "of a sweep grows as the square of their number. With %s.cutoff at "
                            "%.3g a sweep would be about %.0f times faster.",
                            cutoff, system->fluid.has_species ? "interactions" : "potential", ample,
                            gain));
}

const char *job_remedy(const struct job *job)
{
    if (job->stages == AUTOMATIC || job->sampling.stages_if_needed)
        return "use a better map or a smaller change";
    if (job->stages > 1)
        return "use more stages, or set stages to \"auto\"";
    if (job->map_count > 1)
        return "use a better map, or leave out compare and set map and stages to \"auto\"";
    return map_spec_need(job->maps) == NEEDS_CHOICE
               ? "set stages to \"auto\""
               : "use a better map, or set map and stages to \"auto\"";
}

/* The theory does not know what a learned map can do. */
static void check_stages(json_t *advice, const struct job *job)
{
    bool learned = job->maps->learned || map_spec_need(job->maps) == NEEDS_TRAINING;
    if (job->stages == 1 && !job->sampling.stages_if_needed && !job->limits.has_samples &&
        !learned && need_of_stages(job) == STAGES_NEEDED)
        advise(advice, "needs_stages",
               json_string("This change looks too large for one step, which may take far longer "
                           "than stages or never converge. Set stages to \"auto\", and leave out "
                           "map, compare and sampling."));
}

/* Simple liquids freeze at about 0.7 of their well's depth, water at 0.55, and ethane at 0.4. */
static void check_temperature(json_t *advice, const struct system_spec *system)
{
    double kelvin = system->scales.temperature, depth = INFINITY;
    for (int s = 0; s < system->fluid.listed; s++)
        depth = fmin(depth, fluid_spec_pair(&system->fluid, s, s)->epsilon);
    bool is_fluid = !system->whole.count || !whole_spec_lattice(&system->whole);
    if (system->scales.units != UNITS_REDUCED && system->fluid.has_species && is_fluid &&
        kelvin > 0 && kelvin < 0.35 * depth)
        advise(advice, "too_cold",
               json_sprintf("At %g K, or %g °C, this fluid is far below its freezing point. A bare "
                            "number is in kelvin: for degrees Celsius write \"%g C\".",
                            kelvin, kelvin - KELVIN_AT_ZERO_CELSIUS, kelvin));
}

json_t *job_advice(const struct job *job)
{
    json_t *advice = json_array();
    if (job_is_simulated(job)) {
        check_parameters(advice, &job->system);
        check_temperature(advice, &job->system);
        check_cutoff(advice, &job->system);
        check_stages(advice, job);
    }
    return advice;
}

static double two_digits_up(double value)
{
    double unit = pow(10, floor(log10(value)) - 1);
    return unit * ceil(value / unit);
}

double seconds_to_allow(double preparation_seconds)
{
    return two_digits_up(2 * preparation_seconds);
}

json_t *job_advice_before_start(const struct job *job)
{
    /* The rough cost may be this much too low. */
    static const double doubt = 1.5;
    json_t *advice = job_advice(job);
    double preparation = job_rough_preparation_seconds(job), limit = job->limits.max_seconds;
    if (limit && limit < doubt * preparation)
        advise(advice, "too_little_time",
               json_sprintf("Equilibration and pilot runs need about %g s of CPU time before "
                            "there is a first estimate, so with max_seconds at %g the job may end "
                            "without one. Raise max_seconds to %g or more, or use fewer particles.",
                            two_digits_up(preparation), limit, seconds_to_allow(preparation)));
    return advice;
}
