#include "worker/protocols/phase/path_estimate.h"

#include "common/memory.h"
#include "worker/estimate/balance.h"

#include <stdlib.h>

struct path_estimate path_estimate_begin(const struct phase *phase, const struct phase_path *path)
{
    struct path_estimate estimate = {phase, path, allocate(path->count, sizeof(struct finding)),
                                     false, NAN};
    for (long s = 0; s < path->count; s++) {
        estimate.findings[s].signs = (struct signs){NAN, NAN, NAN};
        estimate.findings[s].step = estimate_none();
    }
    return estimate;
}

void path_estimate_add(struct path_estimate *estimate, long window, const struct sums *sums)
{
    struct finding *finding = &estimate->findings[window];
    if (!sums->blocks.samples)
        return;
    panel_add_chain(&finding->panel, &sums->blocks);
    finding->samples += (long)sums->blocks.samples;
    finding->operations += sums->operations;
    finding->signs = (struct signs){fmax(finding->signs.order, sums->signs.order),
                                    fmin(finding->signs.mobility, sums->signs.mobility),
                                    fmax(finding->signs.slip, sums->signs.slip)};
}

void path_estimate_free(struct path_estimate *estimate)
{
    for (long s = 0; estimate->findings && s < estimate->path->count; s++)
        panel_free(&estimate->findings[s].panel);
    free(estimate->findings);
    estimate->findings = NULL;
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

static void conclude_window(const struct path_estimate *estimate, long window)
{
    const struct phase *phase = estimate->phase;
    struct finding *finding = &estimate->findings[window];
    const struct panel *panel = &finding->panel;
    for (int column = 0; column < FIRST_MARK; column++) {
        double sum = 0;
        for (size_t row = 0; row < panel->layout.rows; row++)
            sum += panel->sum[row * panel->width + column];
        finding->mean[column] = sum / (double)finding->samples;
    }
    if (!finding->samples || estimate->path->windows[window].is_reference)
        return;
    double marks[MOST_MARKS];
    for (size_t m = 0; m < phase->mark_count; m++) {
        struct summary mark = finding_column(finding, FIRST_MARK + m);
        /* A mark that moves away has a large error, and is no less a sign for that. */
        marks[m] = fmax(mark.mean - 2 * sqrt(mark.variance), mark.mean / 2);
    }
    finding->mishap =
        phase->kind->judge(phase, &estimate->path->windows[window], marks, finding->signs);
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

static double reference_excess(const struct path_estimate *estimate)
{
    const struct phase_path *path = estimate->path;
    return estimate->phase->kind->reference_excess(estimate->phase,
                                                   &path->windows[path->count - 1]);
}

static void conclude_path(struct path_estimate *estimate)
{
    const struct phase_path *path = estimate->path;
    struct finding *findings = estimate->findings;
    double sum = reference_excess(estimate);
    estimate->is_complete = true;
    for (long s = END; s + 1 < path->count; s++) {
        estimate_step(&findings[s], &findings[s + 1], path->windows[s].offset);
        bool estimated = isfinite(findings[s].step.error);
        sum += estimated ? findings[s].step.delta_f : path->windows[s].offset;
        estimate->is_complete &= estimated;
    }
    estimate->excess = sum / estimate->phase->composition.total;
    for (long s = END; s < path->count; s++)
        findings[s].influenced = finding_summary(&findings[s], findings[s].influence);
    /* In a very thin gas the error rests on a few collisions, or on none. Allow for two more. */
    struct finding *reference = &findings[path->count - 1];
    if (estimate->phase->core_volume)
        reference->influenced.variance += pow(2.0 / (double)reference->samples, 2);
}

void path_estimate_conclude(struct path_estimate *estimate)
{
    for (long s = estimate->path->first; s < estimate->path->count; s++)
        conclude_window(estimate, s);
    estimate->excess = estimate->path->carried;
    if (path_is_placed(estimate->path))
        conclude_path(estimate);
    else if (isnan(estimate->excess) && estimate->phase->spec->is_vapour)
        /* Both are B2 ρ, to first order. */
        estimate->excess = estimate->findings[END].mean[COMPRESSION] - 1;
}

struct summary path_estimate_excess_at(const struct path_estimate *estimate, long window)
{
    const struct finding *findings = estimate->findings;
    double sum = reference_excess(estimate), variance = 0,
           count = estimate->phase->composition.total;
    for (long s = window; s + 1 < estimate->path->count; s++) {
        sum += findings[s].step.delta_f;
        variance += findings[s + 1].influenced.variance +
                    (s == window ? findings[s].step.side[REVERSE].variance_share : 0);
    }
    return (struct summary){.mean = sum / count, .variance = variance / (count * count)};
}

struct summary path_estimate_pressure(const struct path_estimate *estimate, long window)
{
    double weights[FIRST_MARK + MOST_MARKS] = {
        [COMPRESSION] = phase_density(estimate->phase, &estimate->path->windows[window])};
    return finding_summary(&estimate->findings[window], weights);
}

struct summary path_estimate_modulus(const struct path_estimate *estimate)
{
    const struct phase_window *windows = estimate->path->windows;
    struct summary high = path_estimate_pressure(estimate, DENSER),
                   low = path_estimate_pressure(estimate, THINNER);
    double span = phase_density(estimate->phase, &windows[DENSER]) -
                  phase_density(estimate->phase, &windows[THINNER]);
    return (struct summary){.mean = (high.mean - low.mean) / span,
                            .variance = (high.variance + low.variance) / (span * span)};
}

double path_estimate_slope_in_errors(const struct path_estimate *estimate)
{
    struct summary modulus = path_estimate_modulus(estimate);
    return modulus.mean / sqrt(modulus.variance);
}

long path_estimate_first_mishap(const struct path_estimate *estimate)
{
    const struct phase_path *path = estimate->path;
    for (long s = END; s >= path->first; s--)
        if (estimate->findings[s].mishap)
            return s;
    for (long s = END; s < path->count; s++)
        if (estimate->findings[s].mishap)
            return s;
    return -1;
}
