#include "worker/protocols/solute/result.h"

#include "common/job/advice.h"
#include "common/memory.h"
#include "worker/protocols/solute/gain.h"
#include "worker/protocols/solute/states.h"
#include "worker/report/chemistry.h"
#include "worker/sampling/branch.h"

#include <stdlib.h>

static json_t *estimates_to_json(const struct findings *findings, size_t count)
{
    json_t *estimates = json_array();
    for (size_t m = 0; m < count; m++) {
        struct judgement judgement = {0};
        judge_estimate(&judgement, &findings->estimates[m]);
        if (judgement.verdict == VERDICT_CONVERGED && findings->in_doubt)
            judgement.verdict = VERDICT_UNCONVERGED;
        json_t *entry = estimate_to_json(map_spec_to_json(&findings->maps[m]),
                                         &findings->estimates[m], judgement.verdict);
        add_variance_gain(entry, findings, m);
        json_array_append_new(estimates, entry);
    }
    return estimates;
}

static json_t *by_direction(long forward, long reverse)
{
    return json_pack("{sI sI}", "forward", (json_int_t)forward, "reverse", (json_int_t)reverse);
}

static json_t *sampling_as_done(const struct findings *findings, bool in_stages)
{
    if (!findings->pass)
        return json_null();
    const long *spacing = findings->pass->spacing;
    const struct ensemble *states = findings->states;
    const char *moves = states->state->uses_dynamics ? "trajectories" : "displacements";
    return json_pack("{ss ss* si sI so so sf}", "origins", origins_names[findings->origins],
                     "moves", in_stages ? moves : NULL, "chains", (int)states->chains,
                     "equilibration_sweeps", (json_int_t)findings->equilibration_sweeps,
                     "sweeps_between_samples", by_direction(spacing[FORWARD], spacing[REVERSE]),
                     "samples", by_direction(states[FORWARD].samples, states[REVERSE].samples),
                     "pilot_share", findings->pilot_share);
}

static json_t *place_to_json(const struct alchemy *alchemy, double share)
{
    return json_pack("[f]", alchemy->kind->coordinate(alchemy, share));
}

static struct stage stage_of(const struct simulation *simulation, const struct findings *findings)
{
    return (struct stage){
        .estimate = findings->estimates[0],
        .judgement = findings->judgement,
        .map = map_spec_to_json(&findings->maps[0]),
        .from = place_to_json(simulation->alchemy, findings->share[0]),
        .to = place_to_json(simulation->alchemy, findings->share[1]),
        .estimates = estimates_to_json(findings, simulation->in_stages ? 1 : findings->map_count),
        .sampling = sampling_as_done(findings, simulation->in_stages),
    };
}

static void stage_free(struct stage *stage)
{
    json_t *owned[] = {stage->map, stage->from, stage->to, stage->estimates, stage->sampling};
    for (size_t i = 0; i < COUNT_OF(owned); i++)
        json_decref(owned[i]);
}

/* The chains at one end of the whole change; NULL if they have no samples. */
static const struct ensemble *end_state(const struct simulation *simulation, int end)
{
    size_t count = simulation->step_count;
    const struct ensemble *states = count ? simulation->steps[end ? count - 1 : 0].states : NULL;
    return states && states[end].samples ? &states[end] : NULL;
}

static struct summary first_volume(const struct simulation *simulation)
{
    const struct system_spec *spec = simulation->alchemy->spec;
    const struct ensemble *first = end_state(simulation, 0);
    return first ? ensemble_volume(first)
                 : (struct summary){.mean = spec->pressure ? NAN : cubed(spec->box.length)};
}

static void add_alchemy_figures(struct figures *own, const struct simulation *simulation,
                                struct best best)
{
    const struct system_spec *spec = simulation->alchemy->spec;
    struct summary volume = first_volume(simulation);
    struct alchemy_figures figures = alchemy_figures(simulation->alchemy, volume.mean);
    const char *unsampled = "At a given pressure, figures that rest on the density need samples of "
                            "state 0.";
    figures_add(own, "exact", figures.exact, "No exact value is known.");
    figures_add(own, "tail_correction", figures.tail, unsampled);
    figures_add(own, "effective_density", figures.effective_density,
                isnan(volume.mean) ? unsampled : "Only an insertion has an effective density.");
    if (figures.has_henry_constant)
        add_henry_constant(own, spec, figures.effective_density, volume, best);
    if (spec->traits & TRAIT_INSERTION)
        add_solvation(own, spec, best);
    add_ewald(own, spec, volume.mean);
    json_t *states = json_array();
    for (int end = 0; end < 2; end++)
        if (end_state(simulation, end))
            json_array_append_new(states, state_to_json(end_state(simulation, end), end, spec));
    figures_add_json(own, "states", states, NULL);
}

json_t *simulation_result(const struct simulation *simulation, struct result_parts parts)
{
    const struct job *job = simulation->job;
    const struct scales *scales = &job->system.scales;
    struct stage *stages = allocate(simulation->step_count, sizeof *stages);
    for (size_t s = 0; s < simulation->step_count; s++)
        stages[s] = stage_of(simulation, &simulation->steps[s]);
    json_t *advice = job_advice(job);
    struct judgement remarks = *parts.remarks;
    remark_on_phase(&remarks, &job->system, job->system.box.branch);
    add_advice(&remarks, advice);

    parts.steps = stages;
    parts.step_count = simulation->step_count;
    parts.in_stages = simulation->in_stages;
    parts.map = map_spec_to_json(&job->maps[0]);
    parts.remarks = &remarks;
    parts.kelvin = scales->units == UNITS_REDUCED ? 0 : scales->temperature;

    struct figures own = figures_begin();
    struct estimate whole = result_estimate(&parts);
    add_alchemy_figures(&own, simulation, estimate_best(&whole));
    bool sampled = !parts.in_stages && simulation->steps->pass;
    figures_add_json(&own, "sampling", sampled ? json_incref(stages->sampling) : NULL,
                     parts.in_stages ? "Each stage has its own sampling."
                                     : "Sampling had not begun.");
    json_t *result = result_build(&parts, &own);

    for (size_t s = 0; s < simulation->step_count; s++)
        stage_free(&stages[s]);
    free(stages);
    json_decref(advice);
    json_decref(parts.map);

    return result;
}
