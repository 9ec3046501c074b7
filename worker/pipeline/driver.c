#include "worker/pipeline/driver.h"

#include "common/job/cost.h"
#include "common/memory.h"
#include "worker/protocols/protocol.h"
#include "worker/stored/names.h"
#include "worker/tasks/small_box.h"

#include <string.h>

static const struct protocol *protocol_of(const struct job *job)
{
#define PROTOCOL(name) &name##_protocol,
    static const struct protocol *const protocols[] = {PROTOCOLS(PROTOCOL)};
    size_t p = 0;
    while (p + 1 < COUNT_OF(protocols) && !protocols[p]->answers(job))
        p++;
    return protocols[p];
}

static void add_reduce_task(struct assignment *assignment, long waves_later)
{
    json_t *inputs = protocol_of(assignment->job)->inputs(assignment->job);
    assignment_add_task(assignment, "reduce", waves_later, inputs, json_object());
}

static void publish(struct assignment *assignment, void *own, struct review *review)
{
    const struct job *job = assignment->job;
    const struct protocol *protocol = protocol_of(job);
    double seconds = review->standing.cpu_seconds = assignment_job_seconds(assignment);
    if (review->has_estimate)
        warn_of_shortfall(&review->remarks, &job->limits, &review->standing, review->stop);
    else if (review->stop == STOP_MAX_SECONDS)
        warn_of_no_samples(&review->remarks,
                           job_rough_preparation_seconds(job) * assignment_slowness(assignment),
                           seconds);
    small_box_remark(&review->remarks, assignment);

    assignment_put_json(assignment, BLOB_PLOTS, protocol->plots(own));
    struct result_parts parts = {
        .remarks = &review->remarks,
        .stopped_by = stop_names[review->stop],
        .provenance = {assignment->kernel_names, job->seed, assignment_job_seconds(assignment), -1},
        .job = job_to_json(job),
    };
    assignment_put_json(assignment, BLOB_RESULT, protocol->result(own, parts));
    json_decref(parts.job);
}

static void begin_round(struct assignment *assignment, void *own)
{
    double left = protocol_of(assignment->job)->go_on(own);
    add_reduce_task(assignment, 2);
    /* No more is left than max_seconds has room for. */
    double seconds = assignment_job_seconds(assignment),
           limit = assignment->job->limits.max_seconds;
    double rate = OPERATIONS_A_SECOND / assignment_slowness(assignment);
    assignment->outcome.operations_left =
        fmax(0, limit ? fmin(left, rate * (limit - seconds)) : left);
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

static void act_on(struct assignment *assignment, void *own, struct review *review)
{
    if (review->box_is_too_small)
        stop_for_small_box(assignment);
    else if (review->stop || review->is_worth_showing)
        publish(assignment, own, review);
    if (!review->stop)
        begin_round(assignment, own);
    if (!assignment->outcome.error)
        protocol_of(assignment->job)->save(own);
}

static void reduce(struct assignment *assignment, bool fresh)
{
    const struct protocol *protocol = protocol_of(assignment->job);
    struct review review = {};
    void *own = protocol->open(assignment, fresh);
    if (!assignment->outcome.error)
        protocol->check(own, &review);
    if (!assignment->outcome.error)
        act_on(assignment, own, &review);
    protocol->close(own);
}

bool drive(struct assignment *assignment, const char *kind)
{
    if (!strcmp(kind, "prepare")) {
        if (blob_set_find(assignment->inputs, BLOB_PLAN))
            add_reduce_task(assignment, 1);
        else
            reduce(assignment, true);
        return true;
    }
    if (!strcmp(kind, "reduce")) {
        if (!small_box_restart(assignment))
            reduce(assignment, false);
        return true;
    }
    const struct task_kind *task = protocol_of(assignment->job)->tasks;
    while (task->name && strcmp(kind, task->name) != 0)
        task++;
    if (task->name)
        task->perform(assignment);
    return task->name;
}
