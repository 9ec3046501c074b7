#include "worker/combine/combine.h"

#include "common/memory.h"
#include "worker/combine/combination.h"
#include "worker/report/builder.h"

#include <math.h>

/* Of more values, the matrix would be tens of megabytes of JSON. */
enum { MOST_IN_COVARIANCE = 300 };

static const struct combination *combination_of(const struct work_spec *spec)
{
#define CHOOSE(name)                         \
    if (spec->combination == &name##_syntax) \
        return &name##_combination;
    COMBINATION_TYPES(CHOOSE)
#undef CHOOSE
    return nullptr;
}

static json_t *covariance_to_json(const struct correlated *values)
{
    if (values->count > MOST_IN_COVARIANCE)
        return json_null();
    json_t *matrix = json_array();
    for (size_t i = 0; i < values->count; i++)
        json_array_append_new(matrix,
                              json_figures(values->covariance + i * values->count, values->count));
    return matrix;
}

/* It has the keys of every result, so that what reads those can read this. */
static json_t *build_result(struct combining *combining, const char *note)
{
    struct result_parts parts = {
        .best = &combining->headline,
        .weakest = &combining->weakest,
        .remarks = &combining->judgement,
        .kelvin = combining->kelvin,
        .stopped_by = "samples",
        .provenance = {"none", combining->job->seed, 0, -1},
        .job = job_to_json(combining->job),
    };
    json_object_del(json_object_get(parts.job, "system"), "passed_over");
    json_t *result = result_build(&parts, &combining->result);
    json_object_set_new(result, "verdict",
                        json_string(verdict_names[combining->judgement.verdict]));
    json_object_set_new(result, "note", json_string(note));
    json_decref(parts.job);
    return result;
}

json_t *combine(const struct job *job, const struct source *sources, json_t **plots,
                struct problem *problem)
{
    const struct combination *combination = combination_of(&job->system.work);
    struct combining combining = {
        .job = job,
        .spec = &job->system.work,
        .sources = sources,
        .problem = problem,
        .headline = {NAN, NAN},
        .weakest = estimate_none(),
        .result = figures_begin(),
        .plots = plots ? json_pack("{s[] sn sn}", "estimates", "radial", "m_scan") : nullptr,
        .codes = json_array(),
    };
    for (size_t i = 0; i < json_array_size(combining.spec->passed_over); i++)
        combining_pass_over(&combining,
                            json_string_value(json_array_get(combining.spec->passed_over, i)));
    json_t *result = nullptr;
    if (combination->combine(&combining))
        result = build_result(&combining, combination->note);
    else
        json_decref(figures_end(&combining.result));
    if (result && plots) {
        json_object_set_new(combining.plots, "covariance", covariance_to_json(&combining.values));
        *plots = json_incref(combining.plots);
    }
    json_decref(combining.plots);
    json_decref(combining.codes);
    correlated_free(&combining.values);
    return result;
}

void combined_set_seconds(json_t *result, double cpu_seconds)
{
    json_object_set_new(json_object_get(result, "provenance"), "cpu_seconds",
                        json_real(round(cpu_seconds * 1e6) / 1e6));
}
