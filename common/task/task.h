/* The task protocol. A worker is a function from an order and its input blobs to an outcome and
 * its output blobs. Whoever runs a job, the daemon or `deltaf run`, follows these rules:
 *
 *  1. A job starts with task_first(), and no blobs but its files (upload.h).
 *  2. A task is ready when no task of its job has a lower wave. Ready tasks may run in any order,
 *     at the same time, and more than once, so long as one outcome of each is applied.
 *  3. A task is sent with every blob whose name starts with one of its `inputs`.
 *  4. An outcome is applied whole or not at all: remove the task, drop the blobs under the
 *     prefixes in `drop`, store the output blobs in place of their namesakes, add `next`.
 *  5. The job has succeeded when no task is left. To extend it, change its limits and, if no task
 *     is left, add task_first() again.
 *
 * A task is a JSON object: {"kind": string, "wave": integer, "inputs": [prefix...], "args": {...}}.
 * Only workers read `args`. */
#pragma once

#include "common/problem.h"

#include <jansson.h>

json_t *task_new(const char *kind, long wave, json_t *inputs, json_t *args); /* steals both */
json_t *task_first(void);
const char *task_kind(const json_t *task);
long task_wave(const json_t *task);
json_t *task_inputs(const json_t *task);

enum { MAX_KERNEL_NAME = 32 };

struct order {
    json_t *task;
    json_t *job;        /* as job_to_json gives it, with today's limits */
    double cpu_seconds; /* of all outcomes applied so far */
    double operations;  /* likewise */
    json_t *kernels;    /* array of the kernels that those outcomes named, or NULL */
};

struct outcome {
    json_t *error; /* a string if the task cannot ever succeed, which fails the job; else NULL */
    json_t *next;  /* array of tasks */
    json_t *drop;  /* array of prefixes */
    double cpu_seconds;
    double operations;      /* done by this task */
    double operations_left; /* in the whole job as now planned; negative if the task cannot tell */
    const char *kernel;     /* whose arithmetic it used, or NULL */
};

/* The readers check what they read, and borrow from `message`. */
json_t *order_to_json(const struct order *order);
bool order_read(struct order *order, json_t *message, struct problem *problem);
json_t *outcome_to_json(const struct outcome *outcome);
bool outcome_read(struct outcome *outcome, json_t *message, struct problem *problem);

/* How far a job is. It starts zeroed. */
struct progress {
    double cpu_seconds;
    double operations;
    double operations_left;
};

void progress_add(struct progress *progress, const struct outcome *outcome);

/* From 0 to 1. It can fall, when a job learns that its target is further off than it thought. */
double progress_fraction(const struct progress *progress);

/* NaN until there is something to judge by. */
double progress_cpu_seconds_left(const struct progress *progress);
