/* Stored jobs.
 *
 *     queued -> running -> succeeded | failed
 *     queued | running  -> cancelled
 *     any end           -> queued     by retry or extend */
#pragma once

#include "common/job/job.h"
#include "common/task/task.h"
#include "server/bounds.h"
#include "server/id.h"
#include "server/store/job_text.h"

enum job_state { JOB_QUEUED, JOB_RUNNING, JOB_SUCCEEDED, JOB_FAILED, JOB_CANCELLED, JOB_STATES };
extern const char *const job_state_names[JOB_STATES + 1];

static inline bool job_has_ended(enum job_state state)
{
    return state > JOB_RUNNING;
}

/* A preview is a job that lasts as long as one request. No route can name its id. */
static inline bool job_is_preview(long id)
{
    return id < 0;
}

/* Adds a queued job with its first task, and returns its id. `scan` is 0 for none. Jobs added in
 * one transaction get consecutive ids. `reserved` is 0, or else the id that it shall have, from
 * uploads_reserve_id. */
long jobs_add(const struct job_text *text, const char *owner, long scan, long reserved);

/* What the daemon needs to know to run a job. */
struct job_status {
    enum job_state state;
    char owner[MAX_USER_BYTES + 1];
    long revision;
    bool damaged;
    double rough_seconds;
    double max_seconds; /* 0 for none */
    double shown_progress;
    struct progress progress;
};

bool jobs_status(long id, struct job_status *status);

/* As job_to_json gave it. NULL if it is missing or damaged. */
json_t *jobs_document(long id);

/* As its user gave it. NULL if that was not kept. */
json_t *jobs_submission(long id);

/* The first job in this state with an id above `after`, or 0. */
long jobs_next_in_state(enum job_state state, long after);
long jobs_count(enum job_state state);

/* `failure` is the cause for JOB_FAILED, and otherwise NULL. */
void jobs_set_state(long id, enum job_state state, const char *failure);
void jobs_set_progress(long id, const struct progress *progress, double shown);
void jobs_set_headline(long id, json_t *result);
void jobs_mark_damaged(long id);

/* The kernels that have run the job's tasks, as an array. */
json_t *jobs_kernels(long id);
void jobs_add_kernel(long id, const char *kernel);

/* Stores the job with the `limits` that extended it, and starts the shown progress again. */
void jobs_revise(long id, const struct job *job, const json_t *limits);

/* `labels` has `name`, which may be null, or `tags`, or both. */
void jobs_relabel(long id, const json_t *labels);

/* Queues a job that has ended. A damaged one keeps only its files, and starts over. */
void jobs_requeue(long id, const struct job_status *status);

/* Both return how many jobs they changed. */
long jobs_cancel(struct span jobs);
long jobs_delete(struct span jobs);
