#include "worker/phases/survey.h"

#include "common/memory.h"
#include "worker/estimate/balance.h"

#include <stdlib.h>

struct survey survey_begin(const struct phase *phase, const struct route *route)
{
    struct survey survey = {phase, route, allocate(route->count, sizeof(struct finding)), false,
                            NAN};
    for (long s = 0; s < route->count; s++) {
        survey.findings[s].signs = (struct signs){NAN, NAN, NAN};
        survey.findings[s].step = estimate_none();
    }
    return survey;
}

void survey_add(struct survey *survey, long station, const struct sums *sums)
{
    struct finding *finding = &survey->findings[station];
    if (!sums->blocks.samples)
        return;
    panel_add_chain(&finding->panel, &sums->blocks);
    finding->samples += (long)sums->blocks.samples;
    finding->operations += sums->operations;
    finding->signs = (struct signs){fmax(finding->signs.order, sums->signs.order),
                                    fmin(finding->signs.mobility, sums->signs.mobility),
                                    fmax(finding->signs.slip, sums->signs.slip)};
}

void survey_free(struct survey *survey)
{
    for (long s = 0; survey->findings && s < survey->route->count; s++)
        panel_free(&survey->findings[s].panel);
    free(survey->findings);
    survey->findings = NULL;
}

static struct summary summary_of_rows(const struct finding *finding, double *rows)
{
    struct summary summary = series_summarise(&finding->panel.layout, rows);
    free(rows);
    return summary;
}

struct summary finding_summary(const struct finding *finding, const double *weights)
{
    return summary_of_rows(finding, panel_weigh(&finding->panel, weights));
}

struct summary finding_column(const struct finding *finding, enum column column)
{
    return summary_of_rows(finding, panel_column(&finding->panel, column));
}

struct stationarity finding_stationarity(const struct finding *finding, enum column column)
{
    double *rows = panel_column(&finding->panel, column);
    struct stationarity stationarity = series_stationarity(&finding->panel.layout, rows);
    free(rows);
    return stationarity;
}

static void conclude_station(const struct survey *survey, long station)
{
    const struct phase *phase = survey->phase;
    struct finding *finding = &survey->findings[station];
    const struct panel *panel = &finding->panel;
    for (int column = 0; column < FIRST_MARK; column++) {
        double sum = 0;
        for (size_t row = 0; row < panel->layout.rows; row++)
            sum += panel->sum[row * panel->width + column];
        finding->mean[column] = sum / (double)finding->samples;
    }
    if (!finding->samples || survey->route->stations[station].is_reference)
        return;
    double marks[MOST_MARKS];
    for (size_t m = 0; m < phase->mark_count; m++) {
        struct summary mark = finding_column(finding, FIRST_MARK + m);
        /* A mark that moves away has a large error, and is no less a sign for that. */
        marks[m] = fmax(mark.mean - 2 * sqrt(mark.variance), mark.mean / 2);
    }
    finding->mishap =
        phase->kind->judge(phase, &survey->route->stations[station], marks, finding->signs);
}

static void estimate_step(struct finding *inner, struct finding *outer, double offset)
{
    struct finding *findings[] = {[FORWARD] = outer, [REVERSE] = inner};
    static const enum column columns[] = {[FORWARD] = INWARD_WEIGHT, [REVERSE] = OUTWARD_WEIGHT};
    double mean[] = {outer->mean[INWARD_WEIGHT], inner->mean[OUTWARD_WEIGHT]};
    if (!(mean[FORWARD] > 1e-100 && mean[REVERSE] > 1e-100))
        return;
    struct estimate *step = &inner->step;
    struct weights weights[DIRECTIONS];
    for (int d = 0; d < DIRECTIONS; d++) {
        struct finding *own = findings[d];
        weights[d] = (struct weights){.layout = &own->panel.layout,
                                      .scale = 1,
                                      .first = panel_column(&own->panel, columns[d]),
                                      .second = panel_column(&own->panel, columns[d] + 1),
                                      .third = own->mean[columns[d] + 2] * (double)own->samples};
        own->influence[columns[d]] = -sign_of(d) / mean[d];
        step->side[d].samples = (double)own->samples;
    }
    balance_assess(step, weights);
    for (int d = 0; d < DIRECTIONS; d++) {
        free(weights[d].first);
        free(weights[d].second);
    }
    step->delta_f = offset + log(mean[REVERSE] / mean[FORWARD]);
    step->error = sqrt(step->side[FORWARD].variance_share + step->side[REVERSE].variance_share);
    step->overlap = sqrt(mean[FORWARD] * mean[REVERSE]);
}

static double reference_excess(const struct survey *survey)
{
    const struct route *route = survey->route;
    return survey->phase->kind->reference_excess(survey->phase, &route->stations[route->count - 1]);
}

static void conclude_path(struct survey *survey)
{
    const struct route *route = survey->route;
    struct finding *findings = survey->findings;
    double sum = reference_excess(survey);
    survey->has_path = true;
    for (long s = END; s + 1 < route->count; s++) {
        estimate_step(&findings[s], &findings[s + 1], route->stations[s].offset);
        bool estimated = isfinite(findings[s].step.error);
        sum += estimated ? findings[s].step.delta_f : route->stations[s].offset;
        survey->has_path &= estimated;
    }
    survey->excess = sum / survey->phase->composition.total;
    for (long s = END; s < route->count; s++)
        findings[s].influenced = finding_summary(&findings[s], findings[s].influence);
    /* In a very thin gas the error rests on a few collisions, or on none. Allow for two more. */
    struct finding *reference = &findings[route->count - 1];
    if (survey->phase->core_volume)
        reference->influenced.variance += pow(2.0 / (double)reference->samples, 2);
}

void survey_conclude(struct survey *survey)
{
    for (long s = survey->route->first; s < survey->route->count; s++)
        conclude_station(survey, s);
    survey->excess = survey->route->carried;
    if (route_is_laid(survey->route))
        conclude_path(survey);
    else if (isnan(survey->excess) && survey->phase->spec->is_vapour)
        /* Both are B2 ρ, to first order. */
        survey->excess = survey->findings[END].mean[COMPRESSION] - 1;
}

struct summary survey_excess_at(const struct survey *survey, long station)
{
    const struct finding *findings = survey->findings;
    double sum = reference_excess(survey), variance = 0, count = survey->phase->composition.total;
    for (long s = station; s + 1 < survey->route->count; s++) {
        sum += findings[s].step.delta_f;
        variance += findings[s + 1].influenced.variance +
                    (s == station ? findings[s].step.side[REVERSE].variance_share : 0);
    }
    return (struct summary){.mean = sum / count, .variance = variance / (count * count)};
}

struct summary survey_pressure(const struct survey *survey, long station)
{
    double weights[FIRST_MARK + MOST_MARKS] = {
        [COMPRESSION] = phase_density(survey->phase, &survey->route->stations[station])};
    return finding_summary(&survey->findings[station], weights);
}

struct summary survey_modulus(const struct survey *survey)
{
    const struct station *stations = survey->route->stations;
    struct summary high = survey_pressure(survey, DENSER), low = survey_pressure(survey, THINNER);
    double span = phase_density(survey->phase, &stations[DENSER]) -
                  phase_density(survey->phase, &stations[THINNER]);
    return (struct summary){.mean = (high.mean - low.mean) / span,
                            .variance = (high.variance + low.variance) / (span * span)};
}

double survey_slope_in_errors(const struct survey *survey)
{
    struct summary modulus = survey_modulus(survey);
    return modulus.mean / sqrt(modulus.variance);
}

long survey_first_mishap(const struct survey *survey)
{
    const struct route *route = survey->route;
    for (long s = END; s >= route->first; s--)
        if (survey->findings[s].mishap)
            return s;
    for (long s = END; s < route->count; s++)
        if (survey->findings[s].mishap)
            return s;
    return -1;
}
