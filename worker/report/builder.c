#include "worker/report/builder.h"

#include "common/memory.h"
#include "common/version.h"
#include "worker/report/chemistry.h"

#include <math.h>
#include <string.h>

struct estimate result_estimate(const struct result_parts *parts)
{
    if (!parts->step_count)
        return parts->weakest ? *parts->weakest : estimate_none();
    return parts->in_stages ? stages_sum(parts->steps, parts->step_count) : parts->steps->estimate;
}

static struct judgement result_judgement(const struct result_parts *parts)
{
    struct judgement judgement = {0};
    struct estimate none = estimate_none();
    if (parts->step_count && parts->in_stages)
        stages_judge(&judgement, parts->steps, parts->step_count);
    else if (parts->step_count)
        judgement = parts->steps->judgement;
    else if (!parts->best)
        judge_estimate(&judgement, &none);
    const struct judgement *remarks = parts->remarks;
    /* The job's own remark that it has no samples says how much time to allow, as no step can. */
    for (size_t i = 0; remarks && i < remarks->warning_count; i++)
        if (!strcmp(remarks->warnings[i].code, "no_samples"))
            judgement_withdraw(&judgement, "no_samples");
    for (size_t i = 0; remarks && i < remarks->warning_count; i++)
        judgement_warn(&judgement, remarks->verdict, remarks->warnings[i].code, "%s",
                       remarks->warnings[i].message);
    return judgement;
}

static json_t *estimates_of(const struct result_parts *parts, enum verdict verdict)
{
    if (parts->best && !parts->step_count)
        return json_array();
    if (!parts->in_stages)
        return stage_estimates(parts->steps, verdict);
    struct estimate none = estimate_none();
    json_t *sum = parts->step_count ? stages_sum_to_json(parts->steps, parts->step_count, verdict)
                                    : estimate_to_json(NULL, &none, verdict);
    if (parts->map)
        json_object_set(sum, "map", parts->map);
    return json_pack("[o]", sum);
}

const char why_one_step[] = "A change in one step has no stages and no MBAR.";

static void add_stages(struct figures *result, const struct result_parts *parts)
{
    json_t *stages =
        parts->in_stages && parts->step_count
            ? stages_to_json(parts->steps, parts->step_count, parts->stopped_by, parts->kelvin)
            : NULL;
    const char *why = parts->in_stages ? "The stages had not been placed." : why_one_step;
    figures_add_json(result, "stages", stages, parts->why_no_stages ? parts->why_no_stages : why);
}

static void add_what_is_lacking(struct figures *result, const struct result_parts *parts)
{
    static const char *const simulated[] = {"exact", "tail_correction", "effective_density",
                                            "sampling"};
    if (!json_object_get(result->object, "mbar"))
        figures_add_json(result, "mbar", NULL,
                         parts->in_stages ? "Steps that share no samples have no MBAR."
                                          : why_one_step);
    for (size_t i = 0; i < COUNT_OF(simulated); i++)
        if (!json_object_get(result->object, simulated[i]))
            figures_add_json(result, simulated[i], NULL,
                             "The work was sampled elsewhere, so nothing is known of the system.");
    if (!json_object_get(result->object, "states"))
        figures_add_json(result, "states", json_array(), NULL);
}

static json_t *microseconds(double seconds)
{
    return seconds < 0 ? NULL : json_real(round(seconds * 1e6) / 1e6);
}

static json_t *provenance_of(const struct provenance *provenance)
{
    return json_pack("{ss ss sI so so*}", "version", DELTAF_VERSION, "kernel", provenance->kernel,
                     "seed", (json_int_t)provenance->seed, "cpu_seconds",
                     microseconds(provenance->cpu_seconds), "training_seconds",
                     microseconds(provenance->training_seconds));
}

json_t *result_build(const struct result_parts *parts, struct figures *own)
{
    struct estimate estimate = result_estimate(parts);
    if (parts->best) {
        estimate.delta_f = parts->best->delta_f;
        estimate.error = parts->best->error;
    }
    struct judgement judgement = result_judgement(parts);
    struct figures result = figures_begin();
    add_headline(&result, parts->stopped_by, &estimate, &judgement);
    figures_add_json(&result, "estimates", estimates_of(parts, judgement.verdict), NULL);
    add_stages(&result, parts);
    figures_take(&result, own);
    add_what_is_lacking(&result, parts);
    add_molar_energies(&result, estimate_best(&estimate), parts->kelvin, parts->error_in_kelvin);
    figures_add_json(&result, "stopped_by",
                     parts->stopped_by ? json_string(parts->stopped_by) : NULL,
                     "The job has not ended.");
    figures_add_json(&result, "provenance", provenance_of(&parts->provenance), NULL);
    if (parts->job)
        figures_add_json(&result, "job", json_incref(parts->job), NULL);
    return figures_end(&result);
}
