/* The one driver. `prepare` starts a job or takes it up again. `reduce` looks at every step, writes
 * the result so far, and either ends the job or sends on the steps that need more. */
#include "common/job/cost.h"
#include "common/memory.h"
#include "worker/alchemy/virial_check.h"
#include "worker/pipeline/evidence.h"
#include "worker/pipeline/look.h"
#include "worker/pipeline/small_box.h"
#include "worker/pipeline/staging.h"
#include "worker/pipeline/trial.h"

#include <stdlib.h>

struct review {
    struct assignment *assignment;
    const struct alchemy *alchemy;
    struct staging staging;
    struct look *looks;
    struct findings *findings;
    struct judgement remarks; /* on the whole change */
    double beyond_aim; /* the work that the job needs after the steps' aims, over that up to them */
};

static bool review_open(struct review *review, bool fresh)
{
    int count = review->staging.count;
    review->looks = allocate(count, sizeof *review->looks);
    review->findings = allocate(count, sizeof *review->findings);
    bool sound = true;
    for (int s = 0; s < count; s++) {
        step_open(&review->looks[s].step, review->assignment, review->alchemy,
                  staging_place(&review->staging, s));
        sound = sound && look_at(&review->looks[s], &review->findings[s], fresh);
    }
    return sound;
}

static void review_close(struct review *review)
{
    for (int s = 0; s < review->staging.count; s++) {
        json_decref(review->findings[s].work_plots);
        step_close(&review->looks[s].step);
    }
    free(review->looks);
    free(review->findings);
}

/* The sum has the least variance for its work when each step's variance goes as the square root of
 * its variance times its work. That gives each step a target_error of its own. */
static void share_out_error(struct review *review)
{
    const struct limits *limits = &review->assignment->job->limits;
    int count = review->staging.count;
    double claims[MAX_STAGES] = {0}, total = 0, variance = 0, target = limits->target_error;
    for (int s = 0; s < count; s++) {
        double error = review->looks[s].standing.error;
        total += claims[s] = 1e-30 + error * sqrt(evidence_operations(&review->looks[s].step));
        variance += error * error;
    }
    /* A job that will run until its time is up aims a little lower each time. */
    if (limits->max_seconds && !limits->has_samples && isfinite(variance)) {
        target = fmax(target, 0.7 * sqrt(variance));
        review->beyond_aim =
            limits->target_error ? pow(target / limits->target_error, 2) - 1 : INFINITY;
    }
    for (int s = 0; s < count; s++)
        review->looks[s].step.brief.limits.target_error =
            target * sqrt(isfinite(total) ? claims[s] / total : 1.0 / count);
}

static bool is_producing(const struct review *review)
{
    bool producing = !review->staging.scouting;
    for (int s = 0; s < review->staging.count; s++)
        producing &= step_is_producing(&review->looks[s].step);
    return producing;
}

static struct standing standing_of_all(const struct review *review)
{
    struct standing all = {.trusted = true,
                           .cpu_seconds = assignment_job_seconds(review->assignment)};
    for (int s = 0; s < review->staging.count; s++) {
        all.trusted &= review->looks[s].standing.trusted;
        all.error = hypot(all.error, review->looks[s].standing.error);
    }
    return all;
}

static void check_against_virial(struct review *review)
{
    struct standing all = standing_of_all(review);
    if (!is_producing(review) || !all.trusted)
        return;
    struct best sum = {0, all.error};
    for (int s = 0; s < review->staging.count; s++)
        sum.delta_f += estimate_best(review->findings[s].estimates).delta_f;
    struct change whole = alchemy_change(review->alchemy, 0, 1);
    double volume = ensemble_volume(review->looks->step.states).mean;
    if (judge_by_virial(&review->remarks, virial_bounds_of_change(&whole, volume), sum))
        for (int s = 0; s < review->staging.count; s++)
            review->looks[s].standing.trusted = false;
}

static enum stop decide(struct review *review)
{
    static const enum stop precedence[] = {STOP_MAX_SECONDS, STOP_NOT_YET, STOP_GAVE_UP,
                                           STOP_SAMPLES};
    check_against_virial(review);
    if (review->staging.count > 1 && !review->staging.scouting)
        share_out_error(review);
    bool found[STOP_GAVE_UP + 1] = {0};
    for (int s = 0; s < review->staging.count; s++) {
        look_decide(&review->looks[s]);
        found[review->looks[s].stop] = true;
    }
    for (size_t i = 0; i < COUNT_OF(precedence); i++)
        if (found[precedence[i]])
            return precedence[i];
    return STOP_TARGET_ERROR;
}

static double training_seconds(const struct review *review)
{
    double seconds = -1;
    for (int s = 0; s < review->staging.count; s++) {
        const struct learning *learning = &review->looks[s].step.plan.learning;
        seconds = learning->begun ? fmax(0, seconds) + learning->seconds : seconds;
    }
    return seconds;
}

static bool all_steps_have_samples(const struct review *review)
{
    bool all = is_producing(review);
    for (int s = 0; s < review->staging.count; s++)
        all &= review->looks[s].standing.samples[FORWARD] ||
               review->looks[s].standing.samples[REVERSE];
    return all;
}

/* At the speed that the chains have shown, once they have shown one. */
static double preparation_seconds(const struct review *review)
{
    const struct job *job = review->assignment->job;
    double done = 0, a_sweep = review->looks->step.states->sweep_operations;
    for (int s = 0; s < review->staging.count; s++)
        done += look_operations_done(&review->looks[s]);
    if (!a_sweep || done < OPERATIONS_A_SECOND / 10)
        return job_rough_preparation_seconds(job);
    /* The steps of an earlier staging took time too, so this bounds what that adds. */
    double seconds_an_operation =
        fmin(assignment_job_seconds(review->assignment) / done, 5 / OPERATIONS_A_SECOND);
    return job_rough_preparation_sweeps(job) * a_sweep * seconds_an_operation;
}

static void publish(const struct review *review, enum stop stop)
{
    struct assignment *assignment = review->assignment;
    const struct job *job = assignment->job;
    const struct staging *staging = &review->staging;
    struct simulation simulation = {job, review->alchemy, review->findings,
                                    staging->scouting ? 0 : staging->count, staging->in_stages};
    struct judgement remarks = review->remarks;
    struct standing all = standing_of_all(review);
    if (all_steps_have_samples(review))
        schedule_warn_of_shortfall(&remarks, &job->limits, &all, stop);
    else if (stop == STOP_MAX_SECONDS)
        schedule_warn_of_no_samples(&remarks, preparation_seconds(review), all.cpu_seconds);
    small_box_remark(&remarks, assignment);
    assignment_put_json(assignment, BLOB_PLOTS, simulation_plots(&simulation));
    struct result_parts parts = {
        .remarks = &remarks,
        .stopped_by = stop_names[stop],
        .provenance = {assignment->kernel_names, job->seed, assignment_job_seconds(assignment),
                       training_seconds(review)},
    };
    assignment_put_json(assignment, BLOB_RESULT, simulation_result(&simulation, parts));
}

static void add_reduce_task(struct assignment *assignment, long waves_later)
{
    const struct job *job = assignment->job;
    json_t *inputs = json_pack("[sss]", BLOB_PLAN, BLOBS_TALLY, BLOBS_PILOT);
    if (job->stages != 1 || job->sampling.stages_if_needed)
        json_array_append_new(inputs, json_string(BLOBS_STEP));
    if (job->stages == 1 && origins_rules(job->sampling.origins)->keeps_all_work)
        json_array_append_new(inputs, json_string(BLOBS_WORK));
    assignment_add_task(assignment, "reduce", waves_later, inputs, json_object());
}

static void send_on(struct review *review)
{
    struct assignment *assignment = review->assignment;
    double done = 0, left = 0;
    for (int s = 0; s < review->staging.count; s++) {
        done += look_operations_done(&review->looks[s]);
        if (review->looks[s].stop == STOP_NOT_YET)
            left += look_go_on(&review->looks[s]);
    }
    add_reduce_task(assignment, 2);
    left += (done + left) * review->beyond_aim;
    if (review->staging.scouting)
        left += job_rough_seconds(assignment->job) * OPERATIONS_A_SECOND;
    /* No more is left than max_seconds has room for. */
    double seconds = assignment_job_seconds(assignment),
           limit = assignment->job->limits.max_seconds;
    double rate = done ? done / seconds : OPERATIONS_A_SECOND;
    assignment->outcome.operations_left =
        fmax(0, limit ? fmin(left, rate * (limit - seconds)) : left);
}

static void conclude(struct review *review, enum stop stop)
{
    if (is_producing(review) || stop != STOP_NOT_YET)
        publish(review, stop);
    if (stop == STOP_NOT_YET)
        send_on(review);
    for (int s = 0; s < review->staging.count; s++)
        step_save_plan(&review->looks[s].step);
    staging_save(&review->staging, review->assignment);
}

static bool one_step_will_not_do(const struct review *review)
{
    const struct job *job = review->assignment->job;
    const struct step *step = &review->looks->step;
    return !review->staging.in_stages && job->sampling.stages_if_needed && trial_can_price(step) &&
           stages_would_pay(job, trial_price(step));
}

static void drop_samples(struct assignment *assignment)
{
    static const char *const families[] = {BLOBS_STEP, BLOBS_CHAIN, BLOBS_TALLY, BLOBS_PILOT};
    for (size_t i = 0; i < COUNT_OF(families); i++)
        assignment_drop(assignment, families[i]);
}

static void review_steps(struct review review, bool fresh)
{
    const struct job *job = review.assignment->job;
    struct review next = review;
    bool restaged = false;
    if (review_open(&review, fresh)) {
        enum stop stop = decide(&review);
        bool scouted = review.staging.scouting && stop == STOP_SAMPLES;
        restaged = scouted || (stop == STOP_NOT_YET && one_step_will_not_do(&review));
        if (scouted)
            next.staging = staging_after(&review.staging, review.findings, job, review.alchemy);
        else if (restaged)
            next.staging = staging_scouts(job, review.alchemy);
        else
            conclude(&review, stop);
    }
    review_close(&review);
    if (restaged) {
        drop_samples(review.assignment);
        review_steps(next, true);
    }
}

static void drive(struct assignment *assignment, bool fresh)
{
    struct alchemy alchemy;
    alchemy_init(&alchemy, &assignment->job->system);
    struct review review = {.assignment = assignment, .alchemy = &alchemy};
    if (staging_load(&review.staging, assignment, &alchemy, fresh))
        review_steps(review, fresh);
    alchemy_free(&alchemy);
}

void perform_reduce(struct assignment *assignment)
{
    drive(assignment, false);
}

void perform_prepare(struct assignment *assignment)
{
    if (blob_set_find(assignment->inputs, BLOB_PLAN))
        add_reduce_task(assignment, 1);
    else
        drive(assignment, true);
}
