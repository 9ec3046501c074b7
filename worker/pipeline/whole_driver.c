/* `prepare` and `reduce` of a job about whole phases. It goes round
 *
 *     lay ──▶ walk ──▶ reduce
 *
 * first with the ends alone until the search has arrived, and then with all stations until the
 * error is small enough. A look that finds an end misplaced sends the search on again. */
#include "common/job/cost.h"
#include "worker/pipeline/small_box.h"
#include "worker/pipeline/whole_schedule.h"
#include "worker/report/whole.h"

static void publish(struct review *review, const struct solution *solution, enum stop stop)
{
    struct assignment *assignment = review->assignment;
    struct standing standing = {.error = solution ? solution->error.gap : NAN,
                                .trusted = review->judgement.verdict == VERDICT_CONVERGED,
                                .cpu_seconds = assignment_job_seconds(assignment)};
    if (solution)
        schedule_warn_of_shortfall(&review->judgement, &assignment->job->limits, &standing, stop);
    else if (standing.trusted)
        schedule_warn_of_no_samples(&review->judgement,
                                    job_rough_preparation_seconds(assignment->job),
                                    standing.cpu_seconds);
    small_box_remark(&review->judgement, assignment);
    assignment_put_json(assignment, BLOB_PLOTS, whole_plots(review->surveys, solution));
    struct result_parts parts = {
        .remarks = &review->judgement,
        .stopped_by = stop_names[stop],
        .provenance = {assignment->kernel_names, assignment->job->seed, standing.cpu_seconds, -1},
    };
    assignment_put_json(assignment, BLOB_RESULT, whole_result(review->surveys, solution, parts));
}

static void add_reduce_task(struct assignment *assignment, long waves_later)
{
    assignment_add_task(assignment, "reduce", waves_later,
                        json_pack("[sss]", BLOB_PLAN, BLOBS_ROUTE, BLOBS_SUMS), json_object());
}

static void stop_for_small_box(struct assignment *assignment)
{
    if (small_box_shorten_cutoff(assignment))
        add_reduce_task(assignment, 1);
    else
        assignment_fail(assignment,
                        "The box would have to shrink below twice the cut-off, %.4g. Lower the "
                        "cutoff, or use more particles.",
                        fluid_spec_cutoff(&assignment->job->system.fluid, NO_SPECIES));
}

static enum stop look(struct review *review)
{
    struct solution solution = {0};
    struct decision decision = review_decide(review, &solution);
    if (review->box_is_too_small)
        stop_for_small_box(review->assignment);
    else if (decision.stop || decision.has_answer)
        publish(review, decision.has_answer ? &solution : NULL, decision.stop);
    solution_free(&solution);
    return decision.stop;
}

static void send_on(struct review *review)
{
    struct assignment *assignment = review->assignment;
    double lacking = review_is_ready(review) ? review_operations_lacking(review) : 0,
           seconds = review_seconds_left(review);
    for (int p = 0; p < review->count; p++) {
        struct survey planned = review->surveys[p];
        planned.route = &review->routes[p];
        if (lacking)
            add_walk_tasks(assignment, &planned, seconds / lacking);
        else if (!route_is_ready(planned.route))
            add_lay_task(assignment, 1, p, planned.route, seconds / review->count);
    }
    add_reduce_task(assignment, 2);
    double left =
        isnan(review->operations_left)
            ? (job_rough_seconds(assignment->job) + assignment_job_seconds(assignment) / 2) *
                  OPERATIONS_A_SECOND
            : review->operations_left;
    assignment->outcome.operations_left = fmax(0, fmin(left, seconds * OPERATIONS_A_SECOND));
}

static void drive(struct assignment *assignment, bool fresh)
{
    struct review review = {assignment, assignment->job->system.whole.count,
                            .operations_left = NAN};
    if (review_open(&review, fresh) && !look(&review) && !assignment->outcome.error)
        send_on(&review);
    if (!assignment->outcome.error)
        review_save(&review);
    review_close(&review);
}

void reduce_whole(struct assignment *assignment)
{
    drive(assignment, false);
}

void prepare_whole(struct assignment *assignment)
{
    if (blob_set_find(assignment->inputs, BLOB_PLAN))
        add_reduce_task(assignment, 1);
    else
        drive(assignment, true);
}
