#include "worker/pipeline/worker.h"

#include "worker/pipeline/analyze_task.h"
#include "worker/pipeline/driver.h"
#include "worker/tasks/small_box.h"

#include <string.h>
#include <unistd.h>

static void dispatch(struct assignment *assignment)
{
    const char *kind = task_kind(assignment->task);
    bool is_simulated = job_is_simulated(assignment->job);
    if (!is_simulated && !strcmp(kind, "prepare"))
        prepare_analysis(assignment);
    else if (!is_simulated && !strcmp(kind, "analyze"))
        perform_analyze(assignment);
    else if (!is_simulated || !drive(assignment, kind))
        assignment_fail(assignment, "There is no task of the kind \"%s\".", kind);
}

/* Such as "avx512+avx2". A job's tasks may run on machines of different kinds. */
static struct buffer name_kernels(const json_t *earlier, const char *own)
{
    struct buffer names = {0};
    bool listed = false;
    for (size_t i = 0; i < json_array_size(earlier); i++) {
        const char *name = json_string_value(json_array_get(earlier, i));
        if (!name)
            continue;
        listed |= !strcmp(name, own);
        buffer_printf(&names, "%s%s", names.size ? "+" : "", name);
    }
    if (!listed)
        buffer_printf(&names, "%s%s", names.size ? "+" : "", own);
    return names;
}

static void perform(struct assignment *assignment, const struct order *order)
{
    struct job job = {0};
    struct problem problem = {0};
    assignment->job_as_sent = order->job;
    if (small_box_read_job(&job, assignment, &problem)) {
        struct buffer kernel_names = name_kernels(order->kernels, assignment->kernel->name);
        assignment->job = &job;
        assignment->task = order->task;
        assignment->earlier_seconds = order->cpu_seconds;
        assignment->earlier_operations = order->operations;
        assignment->kernel_names = kernel_names.data;
        dispatch(assignment);
        assignment->outcome.kernel = job_is_simulated(&job) ? assignment->kernel->name : NULL;
        assignment->job = NULL;
        buffer_free(&kernel_names);
    } else {
        assignment_fail(assignment, "%s", problem.detail);
    }
    job_free(&job);
}

struct wire_message worker_perform(const struct wire_message *message, const struct kernel *kernel,
                                   double started)
{
    struct assignment assignment = {
        .kernel = kernel,
        .inputs = &message->blobs,
        .started = started,
        .outcome = {.next = json_array(), .drop = json_array(), .operations_left = -1},
    };
    struct order order;
    struct problem problem = {0};
    if (!order_read(&order, message->body, &problem))
        assignment_fail(&assignment, "%s", problem.detail);
    else if (assignment_check_inputs(&assignment))
        perform(&assignment, &order);

    struct outcome *outcome = &assignment.outcome;
    outcome->cpu_seconds = assignment_seconds(&assignment);
    struct wire_message reply = {.blobs = assignment.outputs, .body = outcome_to_json(outcome)};
    json_decref(outcome->error);
    json_decref(outcome->next);
    json_decref(outcome->drop);
    return reply;
}

static bool send_reply(const struct wire_message *reply)
{
    for (size_t i = 0; i < reply->blobs.count; i++)
        if (!wire_send_blob(STDOUT_FILENO, &reply->blobs.blobs[i]))
            return false;
    return wire_send_closing(STDOUT_FILENO, reply->body);
}

int worker_serve(const struct kernel *kernel)
{
    struct problem problem = {0};
    /* Each task is charged from the end of the one before, so no CPU time goes uncounted. */
    for (double started = 0;;) {
        struct wire_message order = {0}, reply = {0};
        enum wire_status status;
        while ((status = wire_receive(&order, STDIN_FILENO, &problem)) == WIRE_PARTIAL)
            continue;
        if (status == WIRE_WHOLE)
            reply = worker_perform(&order, kernel, started);
        started = cpu_clock();
        wire_message_free(&order);
        bool sent = reply.body && send_reply(&reply);
        wire_message_free(&reply);
        if (status == WIRE_BROKEN)
            fprintf(stderr, "deltaf worker: %s\n", problem.detail);
        if (!sent)
            return status == WIRE_CLOSED ? 0 : 1;
    }
}
