#include "worker/phases/diagnostics.h"

#include "common/memory.h"
#include "worker/alchemy/fluid_checks.h"
#include "worker/alchemy/virial_check.h"

#include <stdio.h>
#include <stdlib.h>

/* The error is a sum over many stations, so each may have fewer than a single step would need. */
static const double least_independent_samples = 25, least_support = 6;
enum { NEIGHBOURS = 3 };

/* In errors. The density follows from a quotient, whose error is no guide while this is small. */
static const double clear_slope = 8;

static const double most_errors = 4, unlikely = 1e-4;
static const double small_mean_convergence = 0.02;

struct place {
    char text[150];
};

static struct place place_of(const struct survey *survey, long number)
{
    const struct phase *phase = survey->phase;
    const struct station *station = &survey->route->stations[number];
    bool physical = phase->job->system.scales.units != UNITS_REDUCED;
    char where[80] = "at the state itself", heat[32] = "";
    if (number > END)
        snprintf(where, sizeof where, "%ld of %ld steps along the path from it", number - END,
                 survey->route->count - 1 - END);
    if (!phase->is_hard)
        snprintf(heat, sizeof heat, "temperature %.4g%s, ", station->kt, physical ? " K" : "");
    struct place place;
    snprintf(place.text, sizeof place.text, "%s phase, %s (%sdensity %.4g%s)", phase->spec->name,
             number < END ? "just beside the state itself" : where, heat,
             phase_density(phase, station), physical ? " Å⁻³" : "");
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
static double independent_samples_around(const struct survey *survey, long station)
{
    double logs = 0, count = 0;
    for (long s = station - NEIGHBOURS; s <= station + NEIGHBOURS; s++) {
        if (s < END || s >= survey->route->count - 1)
            continue;
        logs += log(independent_samples(&survey->findings[s], survey->findings[s].influenced));
        count++;
    }
    return exp(logs / count);
}

bool station_is_short(const struct survey *survey, long station)
{
    const struct finding *own = &survey->findings[station];
    if (station <= END &&
        !(fmin(independent_samples_of(own, COMPRESSION),
               independent_samples_of(own, ENERGY_A_PARTICLE)) >= least_independent_samples))
        return true;
    if ((station == THINNER || station == DENSER) &&
        !(survey_slope_in_errors(survey) >= clear_slope))
        return true;
    if (station > END && !(own[-1].step.side[FORWARD].support >= least_support))
        return true;
    if (station < END || survey->route->stations[station].is_reference)
        return false;
    return !(own->step.side[REVERSE].support >= least_support &&
             independent_samples_around(survey, station) >= least_independent_samples);
}

/* Each station starts from its neighbour, so a start that lingers would push all steps the same
 * way. Returns the first quarters' difference from the whole, in errors. */
static double common_drift(const struct survey *survey)
{
    double sum = 0, variance = 0;
    for (long s = END; s < survey->route->count - 1; s++) {
        const struct finding *whole = &survey->findings[s];
        struct finding head = {.panel = panel_head(&whole->panel, 0.25)};
        struct summary early = finding_summary(&head, whole->influence);
        panel_free(&head.panel);
        sum += early.mean - whole->influenced.mean;
        variance += whole->influenced.variance * (whole->influenced.samples / early.samples - 1);
    }
    return variance > 1e-20 ? fabs(sum) / sqrt(variance) : 0;
}

static bool judge_stationarity(struct judgement *judgement, const struct survey *survey)
{
    struct stationarity end = finding_stationarity(&survey->findings[END], ENERGY_A_PARTICLE);
    const char *name = survey->phase->spec->name;
    bool drifting = end.drift < unlikely || common_drift(survey) > most_errors;
    if (drifting)
        judgement_warn(
            judgement, VERDICT_UNCONVERGED, "energy_drift",
            "The chains of the %s phase were still drifting while they were sampled. Take "
            "more samples, or raise sampling.equilibration_sweeps.",
            name);
    if (end.disagreement < unlikely)
        judgement_warn(
            judgement, VERDICT_UNCONVERGED, "chains_disagree",
            "The chains of the %s phase disagree on its energy by more than their errors "
            "allow. Take more samples.",
            name);
    return drifting;
}

static void judge_convergence(struct judgement *judgement, const struct survey *survey)
{
    double sum = 0, variance = 0, steps = (double)(survey->route->count - 1 - END);
    for (long s = END; s < survey->route->count - 1; s++) {
        const struct estimate *step = &survey->findings[s].step;
        sum += step->convergence;
        variance += pow(step->convergence_error, 2);
        if (fabs(step->convergence) > 0.3 + most_errors * step->convergence_error) {
            judgement_warn(
                judgement, VERDICT_UNCONVERGED, "convergence_measure",
                "In the %s, the convergence measure a = %.2f is not yet near 0. Take more samples.",
                place_of(survey, s).text, step->convergence);
            return;
        }
    }
    /* Neighbouring steps share samples, which can double the variance of the sum. */
    if (fabs(sum) > small_mean_convergence * steps + most_errors * sqrt(2 * variance))
        judgement_warn(
            judgement, VERDICT_UNCONVERGED, "convergence_measure",
            "The steps of the %s phase have a mean convergence measure of %.3f, which is "
            "not yet near 0. Take more samples.",
            survey->phase->spec->name, sum / steps);
}

static void judge_thin_fluid(struct judgement *judgement, const struct survey *survey)
{
    struct setting *setting = allocate(1, sizeof *setting);
    setting_init(setting, survey->phase, survey->route->stations[END]);
    struct summary excess = survey_excess_at(survey, END);
    judge_by_virial(judgement, virial_bounds_of_fluid(&setting->state),
                    (struct best){excess.mean, sqrt(excess.variance)});
    setting_free(setting);
    free(setting);
}

static void judge_phase(struct judgement *judgement, const struct survey *survey)
{
    long station = survey_first_mishap(survey);
    if (station >= 0)
        judgement_warn(judgement, VERDICT_UNCONVERGED, survey->findings[station].mishap->code,
                       "In the %s, %s", place_of(survey, station).text,
                       survey->findings[station].mishap->message);
}

struct diagnostics judge_survey(struct judgement *judgement, const struct survey *survey)
{
    struct diagnostics diagnostics = {0};
    for (long s = survey->route->first; s < survey->route->count && !diagnostics.too_short; s++)
        if ((diagnostics.too_short = station_is_short(survey, s)))
            judgement_warn(
                judgement, VERDICT_UNCONVERGED, "few_samples",
                "In the %s, there are too few independent samples to judge the error. Take more.",
                place_of(survey, s).text);
    if (!survey->has_path)
        return diagnostics;
    diagnostics.drifting = judge_stationarity(judgement, survey);
    judge_convergence(judgement, survey);
    if (!survey->phase->sites)
        judge_thin_fluid(judgement, survey);
    return diagnostics;
}

void judge_failure(struct judgement *judgement, enum search_failure failure,
                   const struct survey *surveys)
{
    const struct system_spec *system = &surveys->phase->job->system;
    const struct survey *dense = &surveys[whole_spec_dense(&system->whole)];
    if (failure == SUPERCRITICAL)
        judgement_warn(judgement, VERDICT_UNCONVERGED, "supercritical",
                       "Liquid and vapour could not be kept apart: this %s is above the critical "
                       "point, or too near it for a small box. The search ended in the %s. Choose "
                       "a lower one.",
                       system->pressure ? "pressure" : "temperature", place_of(dense, END).text);
    if (failure == WRONG_BRANCH) {
        const struct warning *warning =
            warning_of_branch(system, phase_crowding(dense->phase, &dense->route->stations[END]));
        judgement_warn(judgement, VERDICT_UNCONVERGED, warning->code, "At this pressure %s",
                       warning->message);
    }
    if (failure == NOT_FOUND)
        judgement_warn(
            judgement, VERDICT_UNCONVERGED, "not_found",
            "The search did not come to rest: there may be no such state. It ended in the %s.",
            place_of(dense, END).text);
    for (int p = 0; p < system->whole.count; p++)
        judge_phase(judgement, &surveys[p]);
}
