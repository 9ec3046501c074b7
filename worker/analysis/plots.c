/* The plots of a work job. */
#include "worker/report/plots.h"
#include "worker/analysis/analysis.h"

enum { TIMELINE_POINTS = 10 };

/* The `estimates` of one step's plots. */
static json_t *step_plots(const struct analysis *analysis, size_t step)
{
    struct map_work work = {0};
    for (int d = 0; d < DIRECTIONS; d++)
        work.work[d] = study_step(analysis->study, step, d)->work;
    json_t *plots = work_plots(&work, &analysis->stages[step].estimate);
    json_object_set_new(json_object_get(plots, "work"), "exact", json_null());
    json_object_set_new(plots, "psi", json_null());
    return json_pack("[o]", plots);
}

static void add_curve(json_t *curves, const char *name, const double *values, const double *errors,
                      size_t count)
{
    json_array_append_new(curves, json_pack("{so so so}", "name", json_lossy_string(name), "value",
                                            plot_series(values, count), "error",
                                            plot_series(errors, count)));
}

static json_t *free_energy_curves(const struct analysis *analysis)
{
    enum { STEPS, TI, KINDS };
    size_t states = analysis->study->path.states;
    double values[KINDS][MAX_STATES], errors[KINDS][MAX_STATES];
    bool among[MAX_STATES] = {0};
    for (size_t s = 0; s < states; among[s++] = true) {
        struct best sum = steps_sum(analysis->stages, analysis->steps, among);
        struct integral integral = ti_integral(&analysis->ti, among, ALL_COMPONENTS);
        values[STEPS][s] = sum.delta_f;
        errors[STEPS][s] = sum.error;
        values[TI][s] = integral.value;
        errors[TI][s] = integral.error;
    }
    json_t *curves = json_array();
    if (analysis->steps)
        add_curve(curves, "steps", values[STEPS], errors[STEPS], states);
    if (!analysis->why_no_mbar)
        add_curve(curves, "mbar", analysis->mbar.free_energy, analysis->mbar.error, states);
    if (!analysis->why_no_ti)
        add_curve(curves, "ti", values[TI], errors[TI], states);
    return curves;
}

static json_t *slope_curves(const struct ti *ti)
{
    json_t *curves = json_array();
    for (size_t c = 0; c < ti->path->components; c++) {
        double values[MAX_STATES], errors[MAX_STATES];
        bool any = false;
        for (size_t s = 0; s < ti->path->states; s++) {
            values[s] = ti->gradients[s].mean[c];
            errors[s] = isnan(values[s]) ? NAN : sqrt(ti->gradients[s].covariance[0][c][c]);
            any |= !isnan(values[s]);
        }
        if (any)
            add_curve(curves, ti->path->names.name[c], values, errors, ti->path->states);
    }
    return curves;
}

static json_t *path_plots(const struct analysis *analysis)
{
    const struct path *path = &analysis->study->path;
    if (!analysis->study->dataset.has_windows)
        return NULL;
    json_t *names = json_array(), *lambdas = json_array();
    json_t *matrix = analysis->why_no_mbar ? NULL : json_array();
    for (size_t c = 0; c < path->components; c++)
        json_array_append_new(names, json_lossy_string(path->names.name[c]));
    for (size_t s = 0; s < path->states; s++) {
        json_array_append_new(lambdas, json_figures(path->lambda[s].value, path->components));
        if (matrix)
            json_array_append_new(
                matrix, plot_series(analysis->mbar.overlap + s * path_size(path), path->states));
    }
    return json_pack("{so so so so so?}", "components", names, "lambda", lambdas, "free_energy",
                     free_energy_curves(analysis), "dhdl", slope_curves(&analysis->ti),
                     "overlap_matrix", matrix);
}

static json_t *timeline(const struct study *study)
{
    double shares[TIMELINE_POINTS], values[2][TIMELINE_POINTS], errors[2][TIMELINE_POINTS];
    for (int i = 0; i < TIMELINE_POINTS; i++) {
        double share = shares[i] = (i + 1.0) / TIMELINE_POINTS;
        struct best best = {NAN, NAN};
        for (int from_end = 0; from_end < 2; from_end++) {
            struct selection stretch = {.from = from_end ? 1 - share : 0,
                                        .to = from_end ? 1 : share};
            best = from_end && share == 1 ? best : study_estimate(study, &stretch);
            values[from_end][i] = best.delta_f;
            errors[from_end][i] = best.error;
        }
    }
    return json_pack("{so so so so so}", "share", plot_series(shares, TIMELINE_POINTS),
                     "from_start", plot_series(values[0], TIMELINE_POINTS), "from_start_error",
                     plot_series(errors[0], TIMELINE_POINTS), "from_end",
                     plot_series(values[1], TIMELINE_POINTS), "from_end_error",
                     plot_series(errors[1], TIMELINE_POINTS));
}

json_t *analysis_plots(const struct analysis *analysis)
{
    json_t *stages = analysis->steps > 1 ? json_array() : NULL;
    for (size_t step = 0; stages && step < analysis->steps; step++)
        json_array_append_new(stages, json_pack("{so}", "estimates", step_plots(analysis, step)));
    return json_pack("{so sn sn so? so? so}", "estimates",
                     analysis->steps == 1 ? step_plots(analysis, 0) : json_array(), "radial",
                     "m_scan", "stages", stages, "path", path_plots(analysis), "timeline",
                     timeline(analysis->study));
}
