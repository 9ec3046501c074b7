/* A change at the origin, in one step or in stages. Each step has its own two states, pilot runs
 * and share of the error. */
#include "worker/protocols/protocol.h"
#include "common/job/cost.h"
#include "common/memory.h"
#include "worker/protocols/solute/check.h"
#include "worker/protocols/solute/evidence.h"
#include "worker/protocols/solute/learning.h"
#include "worker/protocols/solute/sample_task.h"
#include "worker/protocols/solute/scoring.h"
#include "worker/protocols/solute/staging.h"
#include "worker/sampling/virial_check.h"

#include <stdlib.h>

struct steps {
    struct assignment *assignment;
    struct alchemy alchemy;
    struct staging staging;
    struct check *checks;
    struct findings *findings;

    double beyond_aim; /* the work that the job needs after the steps' aims, over that up to them */
};

static void open_steps(struct steps *steps, bool fresh)
{
    int count = steps->staging.count;
    steps->checks = allocate(count, sizeof *steps->checks);
    steps->findings = allocate(count, sizeof *steps->findings);

    for (int s = 0; s < count; s++) {
        step_open(&steps->checks[s].step, steps->assignment, &steps->alchemy,
                  staging_place(&steps->staging, s));
        if (!steps->assignment->outcome.error)
            check_step(&steps->checks[s], &steps->findings[s], fresh);
    }
}

static void close_steps(struct steps *steps)
{
    for (int s = 0; steps->checks && s < steps->staging.count; s++) {
        json_decref(steps->findings[s].work_plots);
        step_close(&steps->checks[s].step);
    }
    free(steps->checks);
    free(steps->findings);
}

/* The sum has the least variance for its work when each step's variance goes as the square root of
 * its variance times its work. That gives each step a target_error of its own. */
static void share_out_error(struct steps *steps)
{
    const struct limits *limits = &steps->assignment->job->limits;
    int count = steps->staging.count;
    double claims[MAX_STAGES] = {0}, total = 0, variance = 0, target = limits->target_error;
    for (int s = 0; s < count; s++) {
        double error = steps->checks[s].standing.error;
        total += claims[s] = 1e-30 + error * sqrt(evidence_operations(&steps->checks[s].step));
        variance += error * error;
    }
    /* A job that will run until its time is up aims a little lower each time. */
    if (limits->max_seconds && !limits->has_samples && isfinite(variance)) {
        target = fmax(target, 0.7 * sqrt(variance));
        steps->beyond_aim =
            limits->target_error ? pow(target / limits->target_error, 2) - 1 : INFINITY;
    }
    for (int s = 0; s < count; s++)
        steps->checks[s].step.brief.limits.target_error =
            target * sqrt(isfinite(total) ? claims[s] / total : 1.0 / count);
}

static bool is_producing(const struct steps *steps)
{
    bool producing = !steps->staging.is_pilot;
    for (int s = 0; s < steps->staging.count; s++)
        producing &= step_is_producing(&steps->checks[s].step);
    return producing;
}

static struct standing standing_of_all(const struct steps *steps)
{
    struct standing all = {.trusted = true};
    for (int s = 0; s < steps->staging.count; s++) {
        all.trusted &= steps->checks[s].standing.trusted;
        all.error = hypot(all.error, steps->checks[s].standing.error);
    }
    return all;
}

static void check_against_virial(struct steps *steps, struct judgement *remarks)
{
    struct standing all = standing_of_all(steps);
    if (!is_producing(steps) || !all.trusted)
        return;
    struct best sum = {0, all.error};
    for (int s = 0; s < steps->staging.count; s++)
        sum.delta_f += estimate_best(steps->findings[s].estimates).delta_f;
    struct change whole = alchemy_change(&steps->alchemy, 0, 1);
    double volume = ensemble_volume(steps->checks->step.states).mean;
    if (judge_by_virial(remarks, virial_bounds_of_change(&whole, volume), sum))
        for (int s = 0; s < steps->staging.count; s++)
            steps->checks[s].standing.trusted = false;
}

static enum stop decide(struct steps *steps, struct judgement *remarks)
{
    static const enum stop precedence[] = {STOP_MAX_SECONDS, STOP_NOT_YET, STOP_GAVE_UP,
                                           STOP_SAMPLES};
    check_against_virial(steps, remarks);
    if (steps->staging.count > 1 && !steps->staging.is_pilot)
        share_out_error(steps);
    bool found[STOP_GAVE_UP + 1] = {0};
    for (int s = 0; s < steps->staging.count; s++) {
        check_decide(&steps->checks[s]);
        found[steps->checks[s].stop] = true;
    }
    for (size_t i = 0; i < COUNT_OF(precedence); i++)
        if (found[precedence[i]])
            return precedence[i];
    return STOP_TARGET_ERROR;
}

static double training_seconds(const struct steps *steps)
{
    double seconds = -1;
    for (int s = 0; s < steps->staging.count; s++) {
        const struct learning *learning = &steps->checks[s].step.plan.learning;
        seconds = learning->begun ? fmax(0, seconds) + learning->seconds : seconds;
    }
    return seconds;
}

static bool all_steps_have_samples(const struct steps *steps)
{
    bool all = is_producing(steps);
    for (int s = 0; s < steps->staging.count; s++)
        all &= steps->checks[s].step.states[FORWARD].samples ||
               steps->checks[s].step.states[REVERSE].samples;
    return all;
}

static double operations_done(const struct steps *steps)
{
    double done = 0;
    for (int s = 0; s < steps->staging.count; s++)
        done += check_operations_done(&steps->checks[s]);
    return done;
}

static bool one_step_will_not_do(const struct steps *steps)
{
    const struct job *job = steps->assignment->job;
    const struct step *step = &steps->checks->step;
    return !steps->staging.in_stages && job->sampling.stages_if_needed && scoring_can_price(step) &&
           stages_would_pay(job, scoring_price(step));
}

/* Places the steps anew where pilot runs call for that, and returns whether it did. */
static bool restage(struct steps *steps, enum stop stop)
{
    const struct job *job = steps->assignment->job;
    struct staging next;
    if (steps->staging.is_pilot && stop == STOP_SAMPLES)
        next = staging_after(&steps->staging, steps->findings, job, &steps->alchemy);
    else if (stop == STOP_NOT_YET && one_step_will_not_do(steps))
        next = staging_pilots(job, &steps->alchemy);
    else
        return false;
    close_steps(steps);
    assignment_drop_samples(steps->assignment);
    steps->staging = next;
    open_steps(steps, true);
    return true;
}

static void check(void *own, struct review *review)
{
    struct steps *steps = own;
    do
        review->stop = decide(steps, &review->remarks);
    while (restage(steps, review->stop));
    review->is_worth_showing = is_producing(steps);
    review->has_estimate = all_steps_have_samples(steps);
    review->standing = standing_of_all(steps);
}

static struct simulation simulation_of(const struct steps *steps)
{
    const struct staging *staging = &steps->staging;
    return (struct simulation){steps->assignment->job, &steps->alchemy, steps->findings,
                               staging->is_pilot ? 0 : staging->count, staging->in_stages};
}

static json_t *result(void *own, struct result_parts parts)
{
    struct simulation simulation = simulation_of(own);
    parts.provenance.training_seconds = training_seconds(own);
    return simulation_result(&simulation, parts);
}

static json_t *plots(void *own)
{
    struct simulation simulation = simulation_of(own);
    return simulation_plots(&simulation);
}

static double go_on(void *own)
{
    struct steps *steps = own;
    double done = operations_done(steps), left = 0;
    for (int s = 0; s < steps->staging.count; s++)
        if (steps->checks[s].stop == STOP_NOT_YET)
            left += check_go_on(&steps->checks[s]);
    left += (done + left) * steps->beyond_aim;
    return left + (steps->staging.is_pilot
                       ? job_rough_seconds(steps->assignment->job) * OPERATIONS_A_SECOND
                       : 0);
}

static bool answers(const struct job *job)
{
    return !job->system.whole.count;
}

static json_t *inputs(const struct job *job)
{
    json_t *prefixes = json_pack("[sss]", BLOB_PLAN, BLOBS_TALLY, BLOBS_PILOT);
    if (job->stages != 1 || job->sampling.stages_if_needed)
        json_array_append_new(prefixes, json_string(BLOBS_STEP));
    if (job->stages == 1 && origins_rules(job->sampling.origins)->keeps_all_work)
        json_array_append_new(prefixes, json_string(BLOBS_WORK));
    return prefixes;
}

static void *open_job(struct assignment *assignment, bool fresh)
{
    struct steps *steps = allocate(1, sizeof *steps);
    steps->assignment = assignment;
    alchemy_init(&steps->alchemy, &assignment->job->system);
    if (staging_load(&steps->staging, assignment, &steps->alchemy, fresh))
        open_steps(steps, fresh);
    return steps;
}

static void save(void *own)
{
    struct steps *steps = own;
    for (int s = 0; s < steps->staging.count; s++)
        step_save_plan(&steps->checks[s].step);
    staging_save(&steps->staging, steps->assignment);
}

static void close_job(void *own)
{
    struct steps *steps = own;
    close_steps(steps);
    alchemy_free(&steps->alchemy);
    free(steps);
}

const struct protocol solute_protocol = {
    .answers = answers,
    .tasks = (const struct task_kind[]){{"sample", perform_sample}, {"train", perform_train}, {}},
    .inputs = inputs,
    .open = open_job,
    .check = check,
    .result = result,
    .plots = plots,
    .go_on = go_on,
    .save = save,
    .close = close_job,
};
