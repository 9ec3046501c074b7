#include "worker/pipeline/whole_schedule.h"

#include "common/job/sweep_cost.h"
#include "worker/phases/diagnostics.h"
#include "worker/phases/effort.h"
#include "worker/pipeline/pacing.h"

/* Times that drifting samples are thrown away, and looks at a small enough error that was not to be
 * trusted. */
enum { MOST_DISCARDS = 3, MOST_DOUBTS_AT_TARGET = 8 };

double review_seconds_left(const struct review *review)
{
    double limit = review->assignment->job->limits.max_seconds;
    return limit ? limit - assignment_job_seconds(review->assignment) : INFINITY;
}

static bool is_out_of_time(const struct review *review)
{
    const struct job *job = review->assignment->job;
    return time_is_up(job->limits.max_seconds, assignment_job_seconds(review->assignment),
                      review->count * rough_piece_seconds(&job->system));
}

bool review_is_ready(const struct review *review)
{
    bool ready = true;
    for (int p = 0; p < review->count; p++)
        ready &= route_is_ready(&review->routes[p]) && !review->losses[p];
    return ready;
}

double review_operations_lacking(struct review *review)
{
    double operations = 0;
    for (int p = 0; p < review->count; p++) {
        struct survey planned = review->surveys[p];
        planned.route = &review->routes[p];
        effort_begin(&review->routes[p], &review->phases[p], !review->search.has_arrived);
        operations += walks_lacking(&planned);
    }
    return operations;
}

static bool has_all_samples(const struct review *review)
{
    const struct limits *limits = &review->assignment->job->limits;
    bool all = limits->has_samples;
    for (int p = 0; p < review->count; p++)
        for (long s = review->surveyed[p].first; s < review->surveyed[p].count; s++)
            all &= (double)review->surveys[p].findings[s].samples >=
                   fmax(limits->samples[FORWARD], limits->samples[REVERSE]);
    return all;
}

static enum stop advance_search(struct review *review)
{
    struct search_step step = search_advance(&review->search, review->routes, review->surveys);
    review->box_is_too_small = step.failure == BOX_TOO_SMALL;
    for (int p = 0; p < review->count; p++)
        review->losses[p] = step.losses[p];
    if (!step.failure)
        return STOP_NOT_YET;
    judge_failure(&review->judgement, step.failure, review->surveys);
    return STOP_GAVE_UP;
}

/* Returns whether there is a doubt that no single station's samples would lift. */
static bool judge(struct review *review, const struct solution *solution, bool may_discard)
{
    bool general = false;
    for (int p = 0; p < review->count; p++) {
        size_t earlier = review->judgement.warning_count;
        struct diagnostics diagnostics = judge_survey(&review->judgement, &review->surveys[p]);
        general |= !diagnostics.too_short && review->judgement.warning_count > earlier;
        if (may_discard && diagnostics.drifting && review->discards < MOST_DISCARDS) {
            review->discards++;
            review->losses[p] = SUMS_LOST;
        }
    }
    if (isfinite(solution->error.gap) || review->judgement.verdict != VERDICT_CONVERGED)
        return general;
    judgement_warn(
        &review->judgement, VERDICT_UNCONVERGED, "few_samples",
        "The pressure is not yet known well enough to place the state. Take more samples.");
    return true;
}

/* As measured, once there is something to measure. */
static double operations_a_second(const struct review *review)
{
    double done = 0;
    for (int p = 0; p < review->count; p++)
        for (long s = 0; s < review->surveyed[p].count; s++)
            done += review->surveys[p].findings[s].operations;
    return fmax(OPERATIONS_A_SECOND / 4, done / assignment_job_seconds(review->assignment));
}

static enum stop schedule(struct review *review, const struct solution *solution)
{
    const struct limits *limits = &review->assignment->job->limits;
    bool general_doubt = judge(review, solution, !is_out_of_time(review));
    bool trusted = review->judgement.verdict == VERDICT_CONVERGED;
    bool small = limits->target_error && solution->error.gap <= limits->target_error;
    if (!review_is_ready(review))
        return STOP_NOT_YET;
    if (small && trusted)
        return STOP_TARGET_ERROR;
    if (has_all_samples(review))
        return STOP_SAMPLES;
    if (small && ++review->doubts_at_target > MOST_DOUBTS_AT_TARGET)
        return STOP_GAVE_UP;
    /* A job that will run until its time is up aims a little lower each time. */
    double error = limits->target_error || limits->has_samples ? limits->target_error
                                                               : 0.6 * solution->error.gap;
    review->operations_left =
        effort_aim(review->routes, review->surveys, solution, error, general_doubt,
                   0.9 * review_seconds_left(review) * operations_a_second(review));
    bool out_of_reach = !limits->has_samples && !limits->max_seconds &&
                        (assignment_job_seconds(review->assignment) > patience_seconds ||
                         review->operations_left > 2 * patience_seconds * OPERATIONS_A_SECOND);
    return out_of_reach ? STOP_GAVE_UP : STOP_NOT_YET;
}

struct decision review_decide(struct review *review, struct solution *solution)
{
    enum stop stop = STOP_NOT_YET;
    bool estimated = review->search.has_arrived && review_is_ready(review);
    bool complete = review_is_ready(review) && !review_operations_lacking(review);
    if (complete || (estimated && is_out_of_time(review) && review->surveys->has_path))
        stop = advance_search(review);
    estimated &= review_is_ready(review) && (complete || is_out_of_time(review));
    if (estimated) {
        *solution = solution_find(review->surveys, false);
        stop = stop ? stop : schedule(review, solution);
    }
    /* Limits that no more samples would bring nearer, as where the error is 0. */
    if (!stop && estimated && review_is_ready(review) && !review_operations_lacking(review) &&
        !is_out_of_time(review))
        stop = review->assignment->job->limits.max_seconds ? STOP_MAX_SECONDS : STOP_GAVE_UP;
    if (!stop && is_out_of_time(review))
        stop = STOP_MAX_SECONDS;
    for (int p = 0; p < review->count; p++)
        estimated &= review->surveys[p].has_path;
    return (struct decision){stop, estimated};
}
