#include "server/dispatch/lease.h"

#include "common/memory.h"
#include "common/task/upload.h"
#include "common/texts.h"
#include "server/dispatch/obstacles.h"
#include "server/dispatch/queue.h"
#include "server/dispatch/report.h"
#include "server/log.h"
#include "server/loop.h"
#include "server/store/blobs.h"
#include "server/store/folder.h"
#include "server/store/tasks.h"

#include <stdlib.h>

enum { STORAGE_RETRY_SECONDS = 1, LEAST_PIECE_BYTES = 64 << 10 };

struct lease {
    struct report report;
    struct backend *backend; /* NULL once the task has ended, and the report waits to be stored */
    void *worker;
    json_t *order;
    struct blob_names inputs;
    size_t inputs_sent;
    LIST_ENTRY(lease) link;
};

static LIST_HEAD(, lease) leases;
static struct backend *backends;
static struct lease_totals totals;
static bool database_lost;

/* Runs while the store is failing. No task is handed out meanwhile. */
static void try_storage_again(void *unused);
static struct timer storage_pause = {.call = try_storage_again};

static void wake_backends(void)
{
    for (struct backend *backend = backends; backend; backend = backend->next)
        backend->wake();
}

static bool storage_worked(enum store_status status)
{
    if (status == STORE_OK)
        return true;
    obstacle_set(OBSTACLE_STORAGE, "%s (%s). Work goes on by itself once that is mended.",
                 status == STORE_FULL ? "The service's disk is full"
                                      : "The service's database is failing",
                 store_failure());
    timer_start(&storage_pause, STORAGE_RETRY_SECONDS);
    return false;
}

void lease_return(struct lease *lease)
{
    LIST_REMOVE(lease, link);
    queue_task_ended(lease->report.job);
    report_free(&lease->report);
    json_decref(lease->order);
    free(lease->inputs.names);
    free(lease);
    wake_backends();
}

/* Stores the report and frees the lease; or keeps both, so that a full disk loses no work. */
static bool settle(struct lease *lease)
{
    lease->backend = NULL;
    if (!storage_worked(report_commit(&lease->report)))
        return false;
    lease_return(lease);
    queue_catch_up();
    return true;
}

static struct lease *find_unsettled(void)
{
    struct lease *lease = LIST_FIRST(&leases);
    while (lease && lease->backend)
        lease = LIST_NEXT(lease, link);
    return lease;
}

static void try_storage_again(void *unused)
{
    (void)unused;
    for (struct lease *lease; (lease = find_unsettled());)
        if (!settle(lease))
            return;
    if (!queue_next_job())
        obstacle_clear(OBSTACLE_STORAGE);
    wake_backends();
}

static void look_for_database(void)
{
    const char *loss = folder_loss();
    if (loss) {
        obstacle_set(OBSTACLE_DATABASE,
                     "%s, so nothing more is stored. Put it back, or save the results that you "
                     "need: they are gone once the service stops.",
                     loss);
    } else if (database_lost) {
        obstacle_clear(OBSTACLE_DATABASE);
        wake_backends();
    }
    database_lost = loss;
}

static void job_changed(long job, enum job_change change, bool restarted)
{
    (void)change;
    if (database_lost)
        look_for_database();
    for (struct lease *lease = LIST_FIRST(&leases), *next; restarted && lease; lease = next) {
        next = LIST_NEXT(lease, link);
        if (lease->report.job != job)
            continue;
        if (lease->backend)
            lease->backend->revoke(lease->worker);
        lease_return(lease);
    }
    wake_backends();
}

static void watch_database(void *timer)
{
    look_for_database();
    timer_start(timer, 1);
}

void leases_open(void)
{
    static struct timer watch = {.call = watch_database, .context = &watch};
    timer_start(&watch, 1);
    static struct queue_observer observer = {.job_changed = job_changed};
    queue_observe(&observer);
}

void leases_add_backend(struct backend *backend)
{
    backend->next = backends;
    backends = backend;
}

static bool is_leased(long task)
{
    for (struct lease *lease = LIST_FIRST(&leases); lease; lease = LIST_NEXT(lease, link))
        if (lease->report.task == task)
            return true;
    return false;
}

/* Ends a lease whose order could not be read, for what is stored or for a failing store. Only
 * damage that a new run would mend lets a retry throw anything away. */
static void abandon(struct lease *lease, enum blob_state state, const char *blob)
{
    struct report *report = &lease->report;
    if (!storage_worked(store_check())) {
        lease_return(lease);
        return;
    }
    report->kind = REPORT_UNREADABLE;
    if (state == BLOB_TOO_NEW) {
        report->cause = format_text("The stored blob %s is from a newer version of deltaf, and is "
                                    "unharmed. Upgrade the service, and then retry.",
                                    blob);
    } else if (blob && starts_with(blob, BLOBS_FILES)) {
        report->cause = format_text("The stored blob %s is damaged, and was not used. Check the "
                                    "disk, and submit the job again with its files.",
                                    blob);
    } else {
        report->kind = REPORT_DAMAGE;
        report->cause = blob ? format_text("blob %s", blob) : format_text("description of a task");
    }
    log_event(state == BLOB_TOO_NEW ? "newer" : "damage", "job=%d what=%s", report->job,
              report->cause);
    settle(lease);
}

static bool write_order(struct lease *lease, const struct job_status *status)
{
    long job = lease->report.job;
    struct order order = {tasks_read(lease->report.task), jobs_document(job),
                          status->progress.cpu_seconds, status->progress.operations,
                          jobs_kernels(job)};
    struct order checked;
    if (order.task && order.job)
        lease->order = order_to_json(&order);
    bool sound = lease->order && order_read(&checked, lease->order, &(struct problem){0});
    for (size_t i = 0; sound && i < json_array_size(task_inputs(order.task)); i++)
        blobs_list(job, json_string_value(json_array_get(task_inputs(order.task), i)),
                   &lease->inputs);
    json_decref(order.task);
    json_decref(order.job);
    json_decref(order.kernels);
    return sound;
}

static bool mark_running(long job)
{
    store_begin();
    jobs_set_state(job, JOB_RUNNING, NULL);
    return storage_worked(store_commit());
}

/* NULL if the job cannot use its turn. */
static struct lease *take_from(long job)
{
    struct job_status status = {0};
    long task = jobs_status(job, &status) ? tasks_find_ready(job, is_leased) : 0;
    if (!storage_worked(store_check()))
        return NULL;
    if (!task) {
        queue_pass_over(job);
        return NULL;
    }
    if (status.state == JOB_QUEUED && !mark_running(job))
        return NULL;
    struct lease *lease = allocate(1, sizeof *lease);
    lease->report = (struct report){.job = job, .task = task};
    LIST_INSERT_HEAD(&leases, lease, link);
    queue_task_started(job);
    obstacle_clear(OBSTACLE_STORAGE);
    queue_catch_up();
    if (!write_order(lease, &status))
        abandon(lease, BLOB_DAMAGED, NULL);
    else if (!storage_worked(store_check()))
        lease_return(lease);
    else
        return lease;
    return NULL;
}

struct lease *lease_take(struct backend *backend, void *worker)
{
    struct lease *lease = NULL;
    for (long job; !lease && !storage_pause.active && !database_lost && (job = queue_next_job());)
        lease = take_from(job);
    if (lease) {
        lease->backend = backend;
        lease->worker = worker;
    }
    return lease;
}

long lease_task(const struct lease *lease)
{
    return lease->report.task;
}

static enum order_status append_next_blob(struct lease *lease, struct buffer *out)
{
    if (lease->inputs_sent == lease->inputs.count) {
        wire_append_closing(out, lease->order);
        return ORDER_COMPLETE;
    }
    struct blob blob;
    enum blob_state state =
        blobs_load(lease->report.job, lease->inputs.names[lease->inputs_sent++], &blob);
    if (state == BLOB_DAMAGED || state == BLOB_TOO_NEW) {
        abandon(lease, state, blob.name);
        return ORDER_ABANDONED;
    }
    if (state == BLOB_MISSING) {
        /* Another task has dropped it since. Start again, with the inputs as they are now. */
        storage_worked(store_check());
        lease_return(lease);
        return ORDER_ABANDONED;
    }
    wire_append_blob(out, &blob);
    free(blob.sealed);
    return ORDER_CONTINUES;
}

enum order_status lease_read_order(struct lease *lease, struct buffer *out)
{
    enum order_status status = ORDER_CONTINUES;
    while (status == ORDER_CONTINUES && out->size < LEAST_PIECE_BYTES)
        status = append_next_blob(lease, out);
    return status;
}

bool lease_take_blobs(struct lease *lease, struct wire_message *message, struct problem *problem)
{
    return report_take_blobs(&lease->report, &message->blobs, problem);
}

bool lease_finish(struct lease *lease, struct wire_message *message, struct problem *problem)
{
    struct report *report = &lease->report;
    if (!report_read_outcome(report, message, problem))
        return false;
    totals.finished++;
    totals.cpu_seconds += report->outcome.cpu_seconds;
    if (report->outcome.error)
        log_event("task", "job=%d task=%d failure=%s", report->job, report->task,
                  json_string_value(report->outcome.error));
    settle(lease);
    return true;
}

static void note_loss(const struct lease *lease, const char *cause)
{
    totals.failed++;
    log_event("task", "job=%d task=%d worker=%s", lease->report.job, lease->report.task, cause);
}

void lease_excuse(struct lease *lease, const char *cause)
{
    note_loss(lease, cause);
    lease_return(lease);
}

void lease_fail(struct lease *lease, const char *cause)
{
    note_loss(lease, cause);
    lease->report.kind = REPORT_LOST_WORKER;
    lease->report.cause = format_text("%s", cause);
    settle(lease);
}

struct lease_totals leases_totals(void)
{
    return totals;
}
