#include "worker/pipeline/look.h"

#include "common/job/advice.h"
#include "common/job/cost.h"
#include "worker/pipeline/evidence.h"
#include "worker/pipeline/learning.h"
#include "worker/pipeline/pilot.h"
#include "worker/pipeline/sample_task.h"
#include "worker/report/plots.h"

static void update_forecast(struct step *step, const struct estimate *estimate)
{
    for (int d = 0; d < DIRECTIONS; d++) {
        const struct side *side = &estimate->side[d];
        if (!side->samples)
            continue;
        double variance = side->samples * (estimate_is_two_sided(estimate) ? side->variance_share
                                                                           : pow(side->error, 2));
        step->plan.forecast.variance[d] = isfinite(variance) ? variance : 0;
        step->plan.forecast.operations[d] = step->states[d].operations / side->samples;
    }
}

static struct standing standing_of(const struct step *step, struct findings *findings)
{
    const struct estimate *estimate = &findings->estimates[0];
    struct judgement *judgement = &findings->judgement;
    judge_with_remedy(judgement, estimate, job_remedy(step->assignment->job));
    bool ample = judgement_has_enough_samples(judgement, estimate);
    struct condition condition = step->alchemy->kind->judge(judgement, step->alchemy, step->states,
                                                            step->plan.equilibration_sweeps);
    findings->in_doubt = condition.in_doubt;
    return (struct standing){
        .samples = {step->states[FORWARD].samples, step->states[REVERSE].samples},
        .error = estimate_best(estimate).error,
        .trusted = ample && !condition.in_doubt && judgement->verdict != VERDICT_INCONSISTENT,
        .ample = ample,
        .wrong_phase = condition.wrong_phase,
        .cpu_seconds = step_seconds(step),
    };
}

/* In one configuration. Where particles bind each other, one rare cluster can hold most of them. */
static double independent_deletions(const struct state *state)
{
    bool clusters = state->is_thin_vapour && shell_is_open(wells_of(state).of_particles);
    return 1 + (state->member == NO_SPECIES || clusters ? 0 : state->mobile.count[state->member]);
}

static void estimate_all_maps(const struct step *step, struct findings *findings)
{
    const struct state *state = step->change.state;
    bool interacts = !state_is_bare(&state[0]) || !state_is_bare(&state[1]);
    double origins[] = {[FORWARD] = state->mobile.total,
                        [REVERSE] = independent_deletions(&state[1])};
    /* Nobody sees the plots of a scouting step. */
    findings->work_plots = step->place.scouting ? NULL : json_array();
    for (size_t m = 0; m < findings->map_count; m++) {
        struct map_work work = evidence_work(step, m);
        struct estimate *estimate = &findings->estimates[m];
        *estimate = map_work_estimate(&work, 1);
        if (interacts)
            estimate_allow_for_rare_events(estimate, work.is_binned ? origins : (double[]){1, 1});
        if (findings->work_plots)
            json_array_append_new(findings->work_plots, work_plots(&work, estimate));
        map_work_free(&work);
    }
}

bool look_at(struct look *look, struct findings *findings, bool fresh)
{
    struct step *step = &look->step;
    const struct plan *plan = &step->plan;
    if (fresh)
        pilot_begin(step);
    if (!(fresh || step_load_plan(step)) || !evidence_load(step, fresh))
        return false;
    *findings = (struct findings){
        .share = {step->place.from, step->place.to},
        .change = &step->change,
        .origins = step->brief.sampling.origins,
        .map_count = step->brief.map_count,
        .maps = step->brief.maps,
        .equilibration_sweeps = plan->equilibration_sweeps,
        .m_scan = plan->m_scan,
    };
    if (!step_is_producing(step)) {
        for (size_t m = 0; m < findings->map_count; m++)
            findings->estimates[m] = estimate_none();
        judge_estimate(&findings->judgement, &findings->estimates[0]);
        look->standing.error = NAN;
        return true;
    }
    findings->pass = &plan->pass;
    findings->map_count = plan->pass.map_count;
    findings->maps = plan->pass.maps;
    findings->states = step->states;
    findings->pilot_share = plan->earlier_operations / look_operations_done(look);
    estimate_all_maps(step, findings);
    update_forecast(step, &findings->estimates[0]);
    look->standing = standing_of(step, findings);
    return true;
}

void look_decide(struct look *look)
{
    struct step *step = &look->step;
    if (step_is_producing(step))
        look->stop = schedule_stop(&step->plan, &step->brief, &look->standing);
    else if (schedule_time_is_up(&step->brief, step_seconds(step)))
        look->stop = STOP_MAX_SECONDS;
}

double look_operations_done(const struct look *look)
{
    return look->step.plan.earlier_operations + evidence_operations(&look->step);
}

/* The time that is left is shared out by the work that each chain lacks, so that if it runs out,
 * all have come equally far. */
static void send_chains(const struct step *step)
{
    const struct plan *plan = &step->plan;
    double weight[DIRECTIONS], total = 0, seconds = step_seconds_left(step);
    for (int d = 0; d < DIRECTIONS; d++) {
        weight[d] =
            step_is_producing(step) ? plan->forecast.operations[d] / plan->pass.spacing[d] : 1;
        for (long chain = 0; chain < step->states[d].chains; chain++)
            total += weight[d] * evidence_sweeps_lacking(step, d, chain);
    }
    for (int d = 0; d < DIRECTIONS; d++)
        for (long chain = 0; chain < step->states[d].chains; chain++) {
            long lacking = evidence_sweeps_lacking(step, d, chain);
            if (lacking)
                add_sample_task(step, 1, d, chain, seconds * weight[d] * lacking / total);
        }
}

/* Returns the operations left, as far as a pilot can tell. */
static double advance_pilot(struct look *look)
{
    struct step *step = &look->step;
    const struct plan *plan = &step->plan;
    long pass = plan->pass.number;
    double done = look_operations_done(look);
    if (learning_needs_training(step))
        add_train_task(step, 1, step_seconds_left(step));
    else if (evidence_is_complete(step))
        pilot_advance(step);
    if (plan->pass.number != pass)
        assignment_drop(step->assignment, name_in(step->folder, BLOBS_PILOT).text);
    double share = step->place.to - step->place.from;
    double expected = plan->forecast.operations[FORWARD]
                          ? schedule_expected_operations(&step->brief, &plan->forecast)
                          : share * job_rough_seconds(step->assignment->job) * OPERATIONS_A_SECOND;
    return fmax(expected, 2 * done);
}

double look_go_on(struct look *look)
{
    struct step *step = &look->step;
    double left = step_is_producing(step) ? 0 : advance_pilot(look);
    if (step_is_producing(step))
        left = schedule_next_goal(&step->plan, &step->brief, &look->standing);
    send_chains(step);
    return left;
}
