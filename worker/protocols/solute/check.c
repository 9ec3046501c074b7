#include "worker/protocols/solute/check.h"

#include "common/job/advice.h"
#include "common/job/cost.h"
#include "common/job/sweep_cost.h"
#include "worker/protocols/solute/evidence.h"
#include "worker/protocols/solute/learning.h"
#include "worker/protocols/solute/pilot.h"
#include "worker/protocols/solute/sample_task.h"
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
        .error = estimate_best(estimate).error,
        .trusted = ample && !condition.in_doubt && judgement->verdict != VERDICT_INCONSISTENT,
        .ample = ample,
        .wrong_phase = condition.wrong_phase,
    };
}

/* What one configuration's deletions are worth. Where particles bind each other, one rare cluster
 * can hold most of them, and lasts for as many samples as the series remembers. */
static double independent_deletions(const struct state *state, const struct side *reverse)
{
    /* Fitted to a supersaturated vapour of water: see docs/validation.md. */
    static const double share_in_a_cluster = 0.75;
    if (state->is_thin_vapour && shell_is_open(wells_of(state).of_particles))
        return 1 / fmax(1, share_in_a_cluster * reverse->inefficiency);
    return 1 + (state->member == NO_SPECIES ? 0 : state->mobile.count[state->member]);
}

static void estimate_all_maps(const struct step *step, struct findings *findings)
{
    const struct state *state = step->change.state;
    bool interacts = !state_is_bare(&state[0]) || !state_is_bare(&state[1]);
    /* Nobody sees the plots of a pilot run. */
    findings->work_plots = step->place.is_pilot ? NULL : json_array();
    for (size_t m = 0; m < findings->map_count; m++) {
        struct map_work work = evidence_work(step, m);
        struct estimate *estimate = &findings->estimates[m];
        *estimate = map_work_estimate(&work, 1);
        double origins[] = {[FORWARD] = state->mobile.total,
                            [REVERSE] = independent_deletions(&state[1], &estimate->side[REVERSE])};
        if (interacts)
            estimate_allow_for_rare_events(estimate, work.is_binned ? origins : (double[]){1, 1});
        if (findings->work_plots)
            json_array_append_new(findings->work_plots, work_plots(&work, estimate));
        map_work_free(&work);
    }
}

bool check_step(struct check *check, struct findings *findings, bool fresh)
{
    struct step *step = &check->step;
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
        check->standing.error = NAN;
        return true;
    }
    findings->pass = &plan->pass;
    findings->map_count = plan->pass.map_count;
    findings->maps = plan->pass.maps;
    findings->states = step->states;
    findings->pilot_share = plan->earlier_operations / check_operations_done(check);
    estimate_all_maps(step, findings);
    update_forecast(step, &findings->estimates[0]);
    check->standing = standing_of(step, findings);
    return true;
}

void check_decide(struct check *check)
{
    struct step *step = &check->step;
    check->standing.cpu_seconds = step_seconds(step);
    check->standing.least_round_seconds = (double)(DIRECTIONS * step->brief.sampling.chains) *
                                          rough_piece_seconds(step->alchemy->spec) *
                                          assignment_slowness(step->assignment);
    check->stop = schedule_stop(step, check->standing);
}

double check_operations_done(const struct check *check)
{
    return check->step.plan.earlier_operations + evidence_operations(&check->step);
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
static double advance_pilot(struct check *check)
{
    struct step *step = &check->step;
    const struct plan *plan = &step->plan;
    long pass = plan->pass.number;
    double done = check_operations_done(check);
    if (learning_needs_training(step))
        add_train_task(step, 1, step_seconds_left(step));
    else if (evidence_is_complete(step))
        pilot_advance(step);
    if (plan->pass.number != pass) {
        /* The samples of the pass that has ended count for nothing in the next. */
        assignment_drop(step->assignment, name_in(step->folder, BLOBS_PILOT).text);
        step->states[FORWARD].samples = step->states[REVERSE].samples = 0;
    }
    double share = step->place.to - step->place.from;
    double expected = plan->forecast.operations[FORWARD]
                          ? schedule_expected_operations(&step->brief, &plan->forecast)
                          : share * job_rough_seconds(step->assignment->job) * OPERATIONS_A_SECOND;
    return fmax(expected, 2 * done);
}

double check_go_on(struct check *check)
{
    struct step *step = &check->step;
    double left = step_is_producing(step) ? 0 : advance_pilot(check);
    if (step_is_producing(step))
        left = schedule_next_goal(step, &check->standing);
    send_chains(step);
    return left;
}
