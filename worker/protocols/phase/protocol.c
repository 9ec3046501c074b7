/* Whole phases, alone or in coexistence. A round either places windows or samples them: first the
 * ends alone, until the search has arrived, and then all windows until the error is small enough. A
 * check that finds an end misplaced sends the search on again. */
#include "worker/protocols/protocol.h"

#include "common/job/cost.h"
#include "common/job/sweep_cost.h"
#include "worker/protocols/phase/diagnostics.h"
#include "worker/protocols/phase/effort.h"
#include "worker/protocols/phase/phases.h"
#include "worker/protocols/phase/result.h"

/* Times that drifting samples are thrown away, and checks at a small enough error that was not to
 * be trusted. */
enum { MOST_DISCARDS = 3, MOST_UNTRUSTED_CHECKS = 8 };

static double seconds_left(const struct phases *all)
{
    double limit = all->assignment->job->limits.max_seconds;
    return limit ? limit - assignment_job_seconds(all->assignment) : INFINITY;
}

static struct standing standing_in_time(const struct phases *all)
{
    return (struct standing){.cpu_seconds = assignment_job_seconds(all->assignment),
                             .least_round_seconds =
                                 all->count * rough_piece_seconds(&all->assignment->job->system) *
                                 assignment_slowness(all->assignment)};
}

static bool is_out_of_time(const struct phases *all)
{
    struct standing standing = standing_in_time(all);
    return time_is_up(&all->assignment->job->limits, &standing);
}

/* Whether all windows are there to be sampled. */
static bool is_ready(const struct phases *all)
{
    bool ready = true;
    for (int p = 0; p < all->count; p++)
        ready &= path_is_ready(&all->paths[p]) && !all->losses[p];
    return ready;
}

/* Raises the goals to the least, and returns what the chains lack of them. */
static double operations_lacking(struct phases *all)
{
    double operations = 0;
    for (int p = 0; p < all->count; p++) {
        struct path_estimate planned = all->estimates[p];
        planned.path = &all->paths[p];
        effort_begin(&all->paths[p], &all->phases[p], !all->search.has_arrived);
        operations += windows_lacking(&planned);
    }
    return operations;
}

static bool has_all_samples(const struct phases *all)
{
    const struct limits *limits = &all->assignment->job->limits;
    bool has_all = limits->has_samples;
    for (int p = 0; p < all->count; p++)
        for (long s = all->as_sampled[p].first; s < all->as_sampled[p].count; s++)
            has_all &= (double)all->estimates[p].findings[s].samples >=
                       fmax(limits->samples[FORWARD], limits->samples[REVERSE]);
    return has_all;
}

static enum stop advance_search(struct phases *all, struct review *review)
{
    struct search_step step = search_advance(&all->search, all->paths, all->estimates);
    review->box_is_too_small = step.failure == BOX_TOO_SMALL;
    for (int p = 0; p < all->count; p++)
        all->losses[p] = step.losses[p];
    if (!step.failure)
        return STOP_NOT_YET;
    judge_failure(&review->remarks, step.failure, all->estimates);
    return STOP_GAVE_UP;
}

/* Returns whether there is a doubt that no single window's samples would lift. */
static bool judge(struct phases *all, struct review *review, bool may_discard)
{
    bool general = false;
    for (int p = 0; p < all->count; p++) {
        size_t earlier = review->remarks.warning_count;
        struct diagnostics diagnostics = judge_path(&review->remarks, &all->estimates[p]);
        general |= !diagnostics.too_short && review->remarks.warning_count > earlier;
        if (may_discard && diagnostics.drifting && all->discards < MOST_DISCARDS) {
            all->discards++;
            all->losses[p] = SUMS_LOST;
        }
    }
    if (isfinite(all->solution.error.gap) || review->remarks.verdict != VERDICT_CONVERGED)
        return general;
    judgement_warn(
        &review->remarks, VERDICT_UNCONVERGED, "few_samples",
        "The pressure is not yet known well enough to place the state. Take more samples.");
    return true;
}

static enum stop schedule(struct phases *all, struct review *review)
{
    const struct limits *limits = &all->assignment->job->limits;
    const struct solution *solution = &all->solution;
    bool general_doubt = judge(all, review, !is_out_of_time(all));
    struct standing *standing = &review->standing;
    standing->trusted = review->remarks.verdict == VERDICT_CONVERGED;
    standing->has_all_samples = has_all_samples(all);
    standing->ample = !standing->has_all_samples;
    if (!is_ready(all))
        return STOP_NOT_YET;
    enum stop stop = stopping_rule(limits, standing, &all->untrusted_checks, MOST_UNTRUSTED_CHECKS);
    if (stop)
        return stop;

    /* A job that will run until its time is up aims a little lower each time. */
    double error = limits->target_error || limits->has_samples ? limits->target_error
                                                               : 0.6 * solution->error.gap;
    all->operations_left = effort_aim(all->paths, all->estimates, solution, error, general_doubt,
                                      0.9 * seconds_left(all) * OPERATIONS_A_SECOND /
                                          assignment_slowness(all->assignment));
    bool out_of_reach = has_only_target_error(limits) &&
                        (assignment_job_seconds(all->assignment) > patience_seconds ||
                         all->operations_left > 2 * patience_seconds * OPERATIONS_A_SECOND);
    return out_of_reach ? STOP_GAVE_UP : STOP_NOT_YET;
}

static void check(void *own, struct review *review)
{
    struct phases *all = own;
    const struct job *job = all->assignment->job;
    enum stop stop = STOP_NOT_YET;
    bool estimated = all->search.has_arrived && is_ready(all);
    bool complete = is_ready(all) && !operations_lacking(all);
    if (complete || (estimated && is_out_of_time(all) && all->estimates->is_complete))
        stop = advance_search(all, review);
    estimated &= is_ready(all) && (complete || is_out_of_time(all));
    if (estimated) {
        all->solution = solution_find(all->estimates, false);
        review->standing = standing_in_time(all);
        review->standing.error = all->solution.error.gap;
        stop = stop ? stop : schedule(all, review);
    }
    /* Limits that no more samples would bring nearer, as where the error is 0. */
    if (!stop && estimated && is_ready(all) && !operations_lacking(all) && !is_out_of_time(all))
        stop = job->limits.max_seconds ? STOP_MAX_SECONDS : STOP_GAVE_UP;
    review->stop = !stop && is_out_of_time(all) ? STOP_MAX_SECONDS : stop;
    for (int p = 0; p < all->count; p++)
        estimated &= all->estimates[p].is_complete;
    review->has_estimate = review->is_worth_showing = all->is_solved = estimated;
}

static json_t *result(void *own, struct result_parts parts)
{
    const struct phases *all = own;
    return whole_result(all->estimates, all->is_solved ? &all->solution : nullptr, parts);
}

static json_t *plots(void *own)
{
    const struct phases *all = own;
    return whole_plots(all->estimates, all->is_solved ? &all->solution : nullptr);
}

static double go_on(void *own)
{
    struct phases *all = own;
    struct assignment *assignment = all->assignment;
    double lacking = is_ready(all) ? operations_lacking(all) : 0, seconds = seconds_left(all);
    for (int p = 0; p < all->count; p++) {
        struct path_estimate planned = all->estimates[p];
        planned.path = &all->paths[p];
        if (lacking)
            add_window_tasks(assignment, &planned, seconds / lacking);
        else if (!path_is_ready(planned.path))
            add_place_task(assignment, 1, p, planned.path, seconds / all->count);
    }
    double guess = job_rough_seconds(assignment->job) + assignment_job_seconds(assignment) / 2;
    return isnan(all->operations_left) ? guess * OPERATIONS_A_SECOND : all->operations_left;
}

static bool answers(const struct job *job)
{
    return job->system.whole.count;
}

static json_t *inputs(const struct job *job)
{
    (void)job;
    return json_pack("[sss]", BLOB_PLAN, BLOBS_PATH, BLOBS_SUMS);
}

const struct protocol phase_protocol = {
    .answers = answers,
    .tasks =
        (const struct task_kind[]){{"lay", perform_place}, {"walk", perform_sample_windows}, {}},
    .inputs = inputs,
    .open = phases_open,
    .check = check,
    .result = result,
    .plots = plots,
    .go_on = go_on,
    .save = phases_save,
    .close = phases_close,
};
