/* The result of a work job. */
#include "common/memory.h"
#include "worker/analysis/analysis.h"
#include "worker/analysis/inputs.h"
#include "worker/report/builder.h"

#include <stdlib.h>

/* More inline values than this are left out of the result's job. */
enum { MOST_VALUES_REPEATED = 1000 };

static json_t *physical_of(struct best best, const struct study *study)
{
    json_t *physical = physical_to_json(best, study->dataset.kelvin);
    return physical ? physical : json_null();
}

/* An object that opens with `key`, whose value it steals. */
static json_t *entry_of(const char *key, json_t *value, struct best best, const struct study *study)
{
    json_t *entry = json_pack("{so}", key, value);
    json_object_update_new(entry, best_to_json(best, 1));
    json_object_set_new(entry, "physical", physical_of(best, study));
    return entry;
}

static json_t *state_entry(const struct study *study, size_t state, struct best best)
{
    const struct lambda *lambda = &study->path.lambda[state];
    return entry_of("lambda", json_figures(lambda->value, lambda->components), best, study);
}

static json_t *end_state(const struct path *path, size_t state)
{
    json_t *end = json_object();
    for (size_t c = 0; c < path->components; c++) {
        json_t *name = json_lossy_string(path->names.name[c]);
        bool taken = json_object_get(end, json_string_value(name));
        char *key = format_text(taken ? "%s %zu" : "%s", json_string_value(name), c + 1);
        json_object_set_new(end, key, json_real(path->lambda[state].value[c]));
        free(key);
        json_decref(name);
    }
    return end;
}

static json_t *mbar_to_json(const struct mbar *mbar, const struct study *study)
{
    json_t *states = json_array(), *matrix = json_array();
    const size_t *as_listed = study->path.as_listed;
    for (size_t i = 0; i < mbar->states; i++) {
        size_t s = as_listed[i];
        json_t *entry = state_entry(study, s, mbar_figure(mbar, s));
        json_object_set_new(entry, "error_independent", json_figure(mbar->error_independent[s]));
        json_array_append_new(states, entry);
        double overlaps[MAX_STATES];
        for (size_t j = 0; j < mbar->states; j++)
            overlaps[j] = mbar->overlap[s * mbar->states + as_listed[j]];
        json_array_append_new(matrix, json_figures(overlaps, mbar->states));
    }
    size_t last = study->path.states - 1;
    const char *why = "The states overlap too little for an error.";
    struct figures figures = figures_begin();
    figures_add(&figures, "delta_f", mbar->free_energy[last], why);
    figures_add(&figures, "error", mbar->error[last], why);
    figures_add(&figures, "error_independent", mbar->error_independent[last], why);
    figures_add_json(&figures, "states", states, NULL);
    figures_add_json(&figures, "overlap_matrix", matrix, NULL);
    add_physical(&figures, mbar_figure(mbar, last), study->dataset.kelvin);
    return figures_end(&figures);
}

static json_t *ti_to_json(const struct ti *ti, const struct study *study)
{
    const struct path *path = &study->path;
    json_t *states = json_array(), *components = json_array();
    bool among[MAX_STATES] = {0};
    unsigned changes = 0;
    for (size_t s = 0; s < path->states; among[s++] = true) {
        json_array_append_new(
            states, state_entry(study, s, integral_best(ti_integral(ti, among, ALL_COMPONENTS))));
        changes |= s ? path_changes(path, s - 1) : 0;
    }
    for (size_t c = 0; c < path->components; c++)
        if (changes >> c & 1)
            json_array_append_new(components,
                                  entry_of("name", json_lossy_string(path->names.name[c]),
                                           integral_best(ti_integral(ti, NULL, 1U << c)), study));
    bool by_gauss = false;
    for (size_t c = 0; c < path->components; c++)
        by_gauss |= ti->rules[c].count > 0;
    struct integral whole = ti_integral(ti, NULL, ALL_COMPONENTS);
    const char *why = "Some window has a single sample, or an infinite dH/dλ.";
    const char *gauss = "The windows lie at the nodes of Gauss quadrature, whose weights give the "
                        "whole change between λ = 0 and 1.";
    struct figures figures = figures_begin();
    figures_add(&figures, "delta_f", whole.value, why);
    figures_add(&figures, "error", whole.error, why);
    figures_add(&figures, "error_independent", whole.error_independent, why);
    figures_add(&figures, "grid_bias", ti_grid_bias(ti).value,
                by_gauss ? gauss : "The curvature needs three windows in a line.");
    if (by_gauss)
        figures_note(&figures, gauss);
    figures_add_json(&figures, "states", states, NULL);
    figures_add_json(&figures, "components", components, NULL);
    add_physical(&figures, integral_best(whole), study->dataset.kelvin);
    return figures_end(&figures);
}

static json_t *names_of(const struct path *path, unsigned changes)
{
    struct buffer names = {0};
    for (size_t c = 0; c < path->components; c++)
        if (changes >> c & 1)
            buffer_printf(&names, "%s%s", names.size ? " + " : "", path->names.name[c]);
    json_t *text = json_lossy_string(names.data);
    buffer_free(&names);
    return text;
}

static json_t *component_to_json(const struct analysis *analysis, size_t kind)
{
    const struct study *study = analysis->study;
    unsigned changes = analysis->kinds[kind];
    bool among[MAX_STATES] = {0};
    int steps = 0;
    for (size_t step = 0; step + 1 < study->path.states; step++)
        steps += among[step] = path_changes(&study->path, step) == changes;
    struct best ti = integral_best(ti_integral(&analysis->ti, among, ALL_COMPONENTS));
    struct best own = analysis->steps ? steps_sum(analysis->stages, analysis->steps, among) : ti;
    json_t *entry = entry_of("name", names_of(&study->path, changes), own, study);
    json_object_set_new(entry, "steps", json_integer(steps));
    json_object_set_new(
        entry, "mbar",
        analysis->why_no_mbar
            ? json_null()
            : best_to_json(mbar_figure(&analysis->mbar, analysis->mbar.states + kind), 1));
    json_object_set_new(entry, "ti", isnan(ti.delta_f) ? json_null() : best_to_json(ti, 1));
    return entry;
}

static json_t *components_to_json(const struct analysis *analysis)
{
    json_t *components = analysis->kind_count ? json_array() : NULL;
    for (size_t kind = 0; kind < analysis->kind_count; kind++)
        json_array_append_new(components, component_to_json(analysis, kind));
    return components;
}

static json_t *repeats_to_json(const struct repeats *repeats, const struct study *study)
{
    if (!repeats->count)
        return NULL;
    json_t *runs = json_array();
    for (const struct repeat *run = repeats->runs; run < repeats->runs + repeats->count; run++)
        json_array_append_new(runs, entry_of("name", group_name(run->group), run->best, study));
    struct best mean = {repeats->mean, repeats->scatter / sqrt((double)repeats->count)};
    return json_pack("{so so so so so so}", "runs", runs, "mean", json_figure(mean.delta_f),
                     "scatter", json_figure(repeats->scatter), "error_of_mean",
                     json_figure(mean.error), "expected_scatter",
                     json_figure(repeats->expected_scatter), "physical", physical_of(mean, study));
}

/* The reason may quote a file's name, in any encoding. */
static void add_or_explain(struct figures *figures, json_t *reasons, const char *key, json_t *value,
                           const char *why)
{
    json_t *text = json_lossy_string(why ? why : "");
    figures_add_json(figures, key, value, json_string_value(text));
    if (why)
        json_object_set(reasons, key, text);
    json_decref(text);
}

static json_t *job_without_long_lists(const struct job *job)
{
    json_t *document = job_to_json(job), *system = json_object_get(document, "system");
    size_t values = 0;
    for (int d = 0; d < DIRECTIONS; d++)
        values += json_array_size(json_object_get(system, direction_names[d]));
    for (int d = 0; values > MOST_VALUES_REPEATED && d < DIRECTIONS; d++)
        json_object_del(system, direction_names[d]);
    json_object_del(system, "passed_over");
    return document;
}

json_t *analysis_result(const struct analysis *analysis, const struct job *job, double cpu_seconds)
{
    const struct study *study = analysis->study;
    struct figures own = figures_begin();
    json_t *reasons = json_object();
    figures_add_json(&own, "from", end_state(&study->path, 0), NULL);
    figures_add_json(&own, "to", end_state(&study->path, study->path.states - 1), NULL);
    add_or_explain(&own, reasons, "mbar",
                   analysis->why_no_mbar ? NULL : mbar_to_json(&analysis->mbar, study),
                   analysis->why_no_mbar);
    add_or_explain(&own, reasons, "ti",
                   analysis->why_no_ti ? NULL : ti_to_json(&analysis->ti, study),
                   analysis->why_no_ti);
    figures_add_json(&own, "left_out", reasons, NULL);
    figures_add_json(&own, "components", components_to_json(analysis), NULL);
    figures_add_json(&own, "repeats", repeats_to_json(&analysis->repeats, study), NULL);
    figures_add_json(&own, "inputs", json_incref(study->inputs), NULL);
    json_t *passed_over = inputs_passed_over(&study->dataset);
    if (passed_over)
        figures_add_json(&own, "passed_over", passed_over, NULL);
    struct result_parts parts = {
        .steps = analysis->stages,
        .step_count = analysis->steps,
        .in_stages = analysis->steps != 1,
        .best = &analysis->best,
        .why_no_stages = analysis->steps ? NULL : "With dH/dλ alone there are no two-sided steps.",
        .remarks = &analysis->remarks,
        .kelvin = study->dataset.kelvin,
        .stopped_by = "samples",
        .provenance = {"none", job->seed, cpu_seconds, -1},
        .job = job->system.work.combination ? NULL : job_without_long_lists(job),
    };
    json_t *result = result_build(&parts, &own);
    json_decref(parts.job);
    return result;
}
