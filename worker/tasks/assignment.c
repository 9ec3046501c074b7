#include "worker/tasks/assignment.h"

#include "common/json.h"
#include "common/memory.h"
#include "worker/stored/names.h"

#include <stdarg.h>
#include <time.h>

#define NEWER_BLOB                                                                               \
    "The stored blob \"%s\" is from a newer version of deltaf. It is unharmed: go on with that " \
    "one."

double cpu_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double assignment_seconds(const struct assignment *assignment)
{
    return cpu_clock() - assignment->started;
}

double assignment_job_seconds(const struct assignment *assignment)
{
    return assignment->earlier_seconds + assignment_seconds(assignment);
}

double assignment_slowness(const struct assignment *assignment)
{
    static const double slowest = 5;
    return fmin(slowest, assignment_job_seconds(assignment) * OPERATIONS_A_SECOND /
                             assignment->earlier_operations);
}

static double allowance_of(const struct assignment *assignment)
{
    double seconds = json_figure_at(json_object_get(assignment->task, "args"), "seconds");
    return isnan(seconds) ? INFINITY : seconds;
}

static bool job_time_is_spent(const struct assignment *assignment, double seconds_more)
{
    double limit = assignment->job->limits.max_seconds;
    return limit && assignment->earlier_seconds + seconds_more >= limit;
}

static bool has_time(struct assignment *assignment)
{
    double allowance = allowance_of(assignment);
    if (isinf(allowance) || assignment->is_out_of_time)
        return !assignment->is_out_of_time;
    double now = assignment_seconds(assignment);
    double next = assignment->last_asked ? 2 * now - assignment->last_asked : 0;
    assignment->last_asked = now;
    assignment->is_out_of_time = next > allowance || job_time_is_spent(assignment, next);
    return !assignment->is_out_of_time;
}

bool assignment_goes_on(struct assignment *assignment, double operations)
{
    /* Reading the CPU clock is a system call, so it is done about once a millisecond. */
    if (operations >= assignment->next_asking && has_time(assignment))
        assignment->next_asking = operations + OPERATIONS_A_SECOND / 1000;
    return !assignment->outcome.error && !assignment->is_out_of_time &&
           operations < OPERATIONS_A_TASK;
}

double assignment_allowance_left(const struct assignment *assignment)
{
    return allowance_of(assignment) - assignment_seconds(assignment);
}

bool assignment_accept(struct assignment *assignment, struct record *record, const char *name)
{
    enum record_state state = record_close(record);
    if (state == RECORD_NEWER)
        assignment_fail(assignment, NEWER_BLOB, name);
    if (state == RECORD_MALFORMED)
        assignment_fail(assignment, "The stored blob \"%s\" is missing or malformed.", name);
    return state == RECORD_SOUND;
}

void assignment_put_record(struct assignment *assignment, const char *name, struct record *ended)
{
    blob_set_put(&assignment->outputs, record_seal(ended, name));
}

bool assignment_check_inputs(struct assignment *assignment)
{
    for (size_t i = 0; i < assignment->inputs->count; i++) {
        const struct blob *blob = &assignment->inputs->blobs[i];
        enum blob_condition condition = blob_examine(blob);
        if (condition == BLOB_NEWER)
            assignment_fail(assignment, NEWER_BLOB, blob->name);
        if (condition == BLOB_BROKEN)
            assignment_fail(assignment, "The stored blob \"%s\" is damaged.", blob->name);
    }
    return !assignment->outcome.error;
}

void assignment_put(struct assignment *assignment, const char *name, const struct buffer *payload)
{
    blob_set_put(&assignment->outputs, blob_seal(name, payload->data, payload->size));
}

void assignment_put_json(struct assignment *assignment, const char *name, json_t *stolen)
{
    struct buffer text = {0};
    json_write(&text, stolen, 0);
    assignment_put(assignment, name, &text);
    buffer_free(&text);
    json_decref(stolen);
}

void assignment_drop(struct assignment *assignment, const char *prefix)
{
    json_array_append_new(assignment->outcome.drop, json_string(prefix));
}

void assignment_drop_samples(struct assignment *assignment)
{
    static const char *const families[] = {BLOBS_STEP,         BLOBS_CHAIN, BLOBS_TALLY,
                                           BLOBS_WORK,         BLOBS_PILOT, BLOBS_PATH,
                                           BLOBS_WINDOW_CHAIN, BLOBS_SUMS};
    for (size_t i = 0; i < COUNT_OF(families); i++)
        assignment_drop(assignment, families[i]);
}

void assignment_add_task(struct assignment *assignment, const char *kind, long waves_later,
                         json_t *inputs, json_t *args)
{
    if (blob_set_under(assignment->inputs, BLOBS_REACH).count)
        json_array_append_new(inputs, json_string(BLOBS_REACH));
    json_array_append_new(assignment->outcome.next,
                          task_new(kind, task_wave(assignment->task) + waves_later, inputs, args));
}

void assignment_fail(struct assignment *assignment, const char *format, ...)
{
    if (assignment->outcome.error)
        return;
    char cause[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    assignment->outcome.error = json_lossy_string(cause);
}
