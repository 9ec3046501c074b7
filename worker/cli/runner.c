#include "worker/cli/runner.h"

#include "common/json.h"
#include "common/memory.h"
#include "common/task/process.h"
#include "common/task/wire.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { TICK_MILLISECONDS = 1000 };

struct worker {
    struct process process;  /* started when first needed */
    struct session_job *job; /* NULL while it is idle */
    json_t *task;            /* one of that job's */
    struct wire_message reply;
};

struct pool {
    const struct runner *runner;
    struct worker *workers, *end;
    size_t first_unfinished;
    char program[PATH_MAX];
};

static bool is_running(const struct pool *pool, const json_t *task)
{
    for (const struct worker *worker = pool->workers; worker < pool->end; worker++)
        if (worker->task == task)
            return true;
    return false;
}

/* The job's oldest task that is ready and has no worker, or NULL. */
static json_t *ready_task(const struct pool *pool, const struct session_job *job)
{
    size_t index;
    long wave = LONG_MAX;
    json_t *task;
    json_array_foreach (job->tasks, index, task)
        wave = task_wave(task) < wave ? task_wave(task) : wave;
    json_array_foreach (job->tasks, index, task)
        if (task_wave(task) == wave && !is_running(pool, task))
            return task;
    return NULL;
}

/* Earlier jobs come first, so that few are in memory at a time. False if nothing is ready. */
static bool assign_task(struct pool *pool, struct worker *worker)
{
    struct session *session = pool->runner->session;
    while (pool->first_unfinished < session->count &&
           has_ended(&session->jobs[pool->first_unfinished]))
        pool->first_unfinished++;
    for (size_t i = pool->first_unfinished; i < session->count && !worker->task; i++) {
        worker->task = has_ended(&session->jobs[i]) ? NULL : ready_task(pool, &session->jobs[i]);
        worker->job = worker->task ? &session->jobs[i] : NULL;
    }
    return worker->task;
}

static void make_idle(struct worker *worker)
{
    wire_message_free(&worker->reply);
    worker->job = NULL;
    worker->task = NULL;
}

static void dismiss(struct worker *worker)
{
    if (worker->process.pid)
        process_stop(&worker->process);
    make_idle(worker);
}

/* The job keeps its tasks, so that a saved run can try them again. */
static void fail_job(struct pool *pool, struct session_job *job, const char *cause)
{
    job->failure = json_lossy_string(cause);
    for (struct worker *worker = pool->workers; worker < pool->end; worker++)
        if (worker->job == job)
            dismiss(worker);
}

static bool report_death(struct worker *worker, struct problem *problem)
{
    char *end = process_describe_end(process_stop(&worker->process));
    problem_set(problem, "", "A worker %s.", end);
    free(end);
    return false;
}

static bool send_task(const struct pool *pool, struct worker *worker, struct problem *problem)
{
    struct session_job *job = worker->job;
    if (!worker->process.pid && !process_start(&worker->process, pool->program, 0))
        return problem_set(problem, "", "Cannot start a worker: %s.", strerror(errno));
    bool sent = true;
    size_t index;
    json_t *prefix;
    json_array_foreach (task_inputs(worker->task), index, prefix) {
        struct blob_set inputs = blob_set_under(&job->blobs, json_string_value(prefix));
        for (size_t i = 0; sent && i < inputs.count; i++)
            sent = wire_send_blob(worker->process.orders, &inputs.blobs[i]);
    }
    json_t *order = order_to_json(&(struct order){.task = worker->task,
                                                  .job = job->job,
                                                  .cpu_seconds = job->progress.cpu_seconds,
                                                  .operations = job->progress.operations,
                                                  .kernels = job->kernels});
    sent = sent && wire_send_closing(worker->process.orders, order);
    json_decref(order);
    return sent || report_death(worker, problem);
}

static void note_kernel(json_t *kernels, const char *kernel)
{
    for (size_t i = 0; i < json_array_size(kernels); i++)
        if (!strcmp(json_string_value(json_array_get(kernels, i)), kernel))
            return;
    json_array_append_new(kernels, json_string(kernel));
}

static bool apply_reply(struct worker *worker, struct problem *problem)
{
    struct session_job *job = worker->job;
    struct wire_message *reply = &worker->reply;
    struct outcome outcome;
    if (!outcome_read(&outcome, reply->body, problem))
        return false;
    if (outcome.error)
        return problem_set(problem, "", "%s", json_string_value(outcome.error));
    size_t index = 0;
    while (json_array_get(job->tasks, index) != worker->task)
        index++;
    json_array_remove(job->tasks, index);
    json_t *prefix;
    json_array_foreach (outcome.drop, index, prefix)
        blob_set_drop(&job->blobs, json_string_value(prefix));
    while (reply->blobs.count)
        blob_set_put(&job->blobs, reply->blobs.blobs[--reply->blobs.count]);
    json_array_extend(job->tasks, outcome.next);
    progress_add(&job->progress, &outcome);
    if (outcome.kernel)
        note_kernel(job->kernels, outcome.kernel);
    return true;
}

static void receive(struct pool *pool, struct worker *worker)
{
    struct problem problem = {0};
    struct session_job *job = worker->job;
    enum wire_status status = wire_receive(&worker->reply, worker->process.outcomes, &problem);
    if (status == WIRE_PARTIAL)
        return;
    if (status == WIRE_CLOSED)
        report_death(worker, &problem);
    if (status == WIRE_WHOLE && apply_reply(worker, &problem))
        make_idle(worker);
    else
        fail_job(pool, job, problem.detail);
    pool->runner->observe(job, pool->runner->context);
}

static void give_out_tasks(struct pool *pool)
{
    for (struct worker *worker = pool->workers; worker < pool->end; worker++)
        while (!worker->task) {
            struct problem problem = {0};
            if (!assign_task(pool, worker))
                return;
            if (!send_task(pool, worker, &problem))
                fail_job(pool, worker->job, problem.detail);
        }
}

/* Gives idle workers a task, and waits for bytes from a busy one. False when the run is over. */
static bool take_turn(struct pool *pool, struct pollfd *watched)
{
    const struct runner *runner = pool->runner;
    int count = runner->worker_count, busy = 0;
    give_out_tasks(pool);
    for (int i = 0; i < count; i++) {
        struct worker *worker = &pool->workers[i];
        watched[i] = (struct pollfd){worker->task ? worker->process.outcomes : -1, POLLIN, 0};
        busy += worker->task != NULL;
    }
    if (!busy)
        return false;
    watched[count] = (struct pollfd){runner->stop, POLLIN, 0};
    if (poll(watched, count + 1, TICK_MILLISECONDS) == 0)
        runner->observe(NULL, runner->context);
    runner->session->stopped = watched[count].revents;
    for (int i = 0; i < count && !runner->session->stopped; i++)
        if (watched[i].revents && pool->workers[i].task)
            receive(pool, &pool->workers[i]);
    return !runner->session->stopped;
}

void runner_run(const struct runner *runner)
{
    struct pool pool = {runner, .workers = allocate(runner->worker_count, sizeof *pool.workers)};
    pool.end = pool.workers + runner->worker_count;
    struct pollfd *watched = allocate(runner->worker_count + 1, sizeof *watched);
    /* Without /proc, a worker fails to start and says so. */
    if (readlink("/proc/self/exe", pool.program, sizeof pool.program - 1) < 0)
        *pool.program = '\0';
    while (take_turn(&pool, watched))
        continue;
    for (struct worker *worker = pool.workers; worker < pool.end; worker++)
        dismiss(worker);
    free(watched);
    free(pool.workers);
}
