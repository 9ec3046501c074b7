#include "worker/protocols/phase/diagnostics.h"

#include "common/memory.h"
#include "worker/sampling/branch.h"
#include "worker/sampling/virial_check.h"

#include <stdio.h>
#include <stdlib.h>

/* The error is a sum over many windows, so each may have fewer than a single step would need. */
static const double least_independent_samples = 25, least_support = 6;
enum { NEIGHBOURS = 3 };

/* In errors. The density follows from a quotient, whose error is no guide while this is small. */
static const double clear_slope = 8;

static const double most_errors = 4;
static const double small_mean_convergence = 0.02;

struct place {
    char text[150];
};

static struct place place_of(const struct path_estimate *estimate, long number)
{
    const struct phase *phase = estimate->phase;
    const struct phase_window *window = &estimate->path->windows[number];
    bool physical = phase->job->system.scales.units != UNITS_REDUCED;
    char where[80] = "at the state itself", heat[32] = "";
    if (number > END)
        snprintf(where, sizeof where, "%ld of %ld steps along the path from it", number - END,
                 estimate->path->count - 1 - END);
    if (!phase->is_hard)
        snprintf(heat, sizeof heat, "temperature %.4g%s, ", window->kt, physical ? " K" : "");
    struct place place;
    snprintf(place.text, sizeof place.text, "%s phase, %s (%sdensity %.4g%s)", phase->spec->name,
             number < END ? "just beside the state itself" : where, heat,
             phase_density(phase, window), physical ? " Å⁻³" : "");
    return place;
}

static double independent_samples(const struct finding *finding, struct summary summary)
{
    return (double)finding->panel.layout.rows / summary_inefficiency(&summary);
}

static double independent_samples_of(const struct finding *finding, enum column column)
{
    return independent_samples(finding, finding_column(finding, column));
}

/* One short series says little of its memory, and that of its neighbours is much the same. */
static double independent_samples_around(const struct path_estimate *estimate, long window)
{
    double logs = 0, count = 0;
    for (long s = window - NEIGHBOURS; s <= window + NEIGHBOURS; s++) {
        if (s < END || s >= estimate->path->count - 1)
            continue;
        logs += log(independent_samples(&estimate->findings[s], estimate->findings[s].influenced));
        count++;
    }
    return exp(logs / count);
}

bool window_is_short(const struct path_estimate *estimate, long window)
{
    const struct finding *own = &estimate->findings[window];
    if (window <= END &&
        !(fmin(independent_samples_of(own, COMPRESSION),
               independent_samples_of(own, ENERGY_A_PARTICLE)) >= least_independent_samples))
        return true;
    if ((window == THINNER || window == DENSER) &&
        !(path_estimate_slope_in_errors(estimate) >= clear_slope))
        return true;
    if (window > END && !(own[-1].step.side[FORWARD].support >= least_support))
        return true;
    if (window < END || estimate->path->windows[window].is_reference)
        return false;
    return !(own->step.side[REVERSE].support >= least_support &&
             independent_samples_around(estimate, window) >= least_independent_samples);
}

/* Each window starts from its neighbour, so a start that lingers would push all steps the same
 * way. Returns the first quarters' difference from the whole, in errors. */
static double common_drift(const struct path_estimate *estimate)
{
    double sum = 0, variance = 0;
    for (long s = END; s < estimate->path->count - 1; s++) {
        const struct finding *whole = &estimate->findings[s];
        struct finding head = {.panel = panel_head(&whole->panel, 0.25)};
        struct summary early = finding_summary(&head, whole->influence);
        panel_free(&head.panel);
        sum += early.mean - whole->influenced.mean;
        variance += whole->influenced.variance * (whole->influenced.samples / early.samples - 1);
    }
    return variance > 1e-20 ? fabs(sum) / sqrt(variance) : 0;
}

static bool judge_drift(struct judgement *judgement, const struct path_estimate *estimate)
{
    struct watched energy = {"energy", "energy_drift",
                             finding_stationarity(&estimate->findings[END], ENERGY_A_PARTICLE)};
    if (common_drift(estimate) > most_errors)
        energy.chances.drift = 0;
    char whose[40];
    snprintf(whose, sizeof whose, "the %s phase", estimate->phase->spec->name);
    return judge_stationarity(judgement, &energy, 1, whose, 0).drifting;
}

static void judge_convergence(struct judgement *judgement, const struct path_estimate *estimate)
{
    double sum = 0, variance = 0, steps = (double)(estimate->path->count - 1 - END);
    for (long s = END; s < estimate->path->count - 1; s++) {
        const struct estimate *step = &estimate->findings[s].step;
        sum += step->convergence;
        variance += pow(step->convergence_error, 2);
        if (fabs(step->convergence) > 0.3 + most_errors * step->convergence_error) {
            judgement_warn(
                judgement, VERDICT_UNCONVERGED, "convergence_measure",
                "In the %s, the convergence measure a = %.2f is not yet near 0. Take more samples.",
                place_of(estimate, s).text, step->convergence);
            return;
        }
    }
    /* Neighbouring steps share samples, which can double the variance of the sum. */
    if (fabs(sum) > small_mean_convergence * steps + most_errors * sqrt(2 * variance))
        judgement_warn(
            judgement, VERDICT_UNCONVERGED, "convergence_measure",
            "The steps of the %s phase have a mean convergence measure of %.3f, which is "
            "not yet near 0. Take more samples.",
            estimate->phase->spec->name, sum / steps);
}

static void judge_thin_fluid(struct judgement *judgement, const struct path_estimate *estimate)
{
    struct setting *setting = allocate(1, sizeof *setting);
    setting_init(setting, estimate->phase, estimate->path->windows[END]);
    struct summary excess = path_estimate_excess_at(estimate, END);
    judge_by_virial(judgement, virial_bounds_of_fluid(&setting->state),
                    (struct best){excess.mean, sqrt(excess.variance)});
    setting_free(setting);
    free(setting);
}

static void judge_phase(struct judgement *judgement, const struct path_estimate *estimate)
{
    long window = path_estimate_first_mishap(estimate);
    if (window >= 0)
        judgement_warn(judgement, VERDICT_UNCONVERGED, estimate->findings[window].mishap->code,
                       "In the %s, %s", place_of(estimate, window).text,
                       estimate->findings[window].mishap->message);
}

struct diagnostics judge_path(struct judgement *judgement, const struct path_estimate *estimate)
{
    struct diagnostics diagnostics = {0};
    for (long s = estimate->path->first; s < estimate->path->count && !diagnostics.too_short; s++)
        if ((diagnostics.too_short = window_is_short(estimate, s)))
            judgement_warn(
                judgement, VERDICT_UNCONVERGED, "few_samples",
                "In the %s, there are too few independent samples to judge the error. Take more.",
                place_of(estimate, s).text);
    if (!estimate->is_complete)
        return diagnostics;
    diagnostics.drifting = judge_drift(judgement, estimate);
    judge_convergence(judgement, estimate);
    if (!estimate->phase->sites)
        judge_thin_fluid(judgement, estimate);
    return diagnostics;
}

void judge_failure(struct judgement *judgement, enum search_failure failure,
                   const struct path_estimate *estimates)
{
    const struct system_spec *system = &estimates->phase->job->system;
    const struct path_estimate *dense = &estimates[whole_spec_dense(&system->whole)];
    if (failure == SUPERCRITICAL)
        judgement_warn(judgement, VERDICT_UNCONVERGED, "supercritical",
                       "Liquid and vapour could not be kept apart: this %s is above the critical "
                       "point, or too near it for a small box. The search ended in the %s. Choose "
                       "a lower one.",
                       system->pressure ? "pressure" : "temperature", place_of(dense, END).text);
    if (failure == WRONG_BRANCH) {
        const struct warning *warning =
            warning_of_branch(system, phase_crowding(dense->phase, &dense->path->windows[END]));
        judgement_warn(judgement, VERDICT_UNCONVERGED, warning->code, "At this pressure %s",
                       warning->message);
    }
    if (failure == NOT_FOUND)
        judgement_warn(
            judgement, VERDICT_UNCONVERGED, "not_found",
            "The search did not come to rest: there may be no such state. It ended in the %s.",
            place_of(dense, END).text);
    for (int p = 0; p < system->whole.count; p++)
        judge_phase(judgement, &estimates[p]);
}
