/* One task as its handler sees it: what came in, and what will go out. */
#pragma once

#include "common/job/job.h"
#include "common/task/blob.h"
#include "common/task/task.h"
#include "worker/kernel/kernel.h"
#include "worker/stored/kinds.h"

/* A crash loses no more than this. */
#define OPERATIONS_A_TASK OPERATIONS_A_SECOND

struct assignment {
    const struct job *job;
    json_t *job_as_sent; /* see small_box.h */
    const struct kernel *kernel;
    const char *kernel_names; /* of all that have run the job, this one included */
    json_t *task;
    const struct blob_set *inputs;  /* all checked */
    double earlier_seconds;         /* the job's CPU time before this task */
    double earlier_operations;      /* and its work */
    double started;                 /* this process's CPU clock when the task came */
    double last_asked, next_asking; /* see assignment_goes_on: a time, and a count of operations */
    bool is_out_of_time;

    struct blob_set outputs;
    struct outcome outcome;
};

double cpu_clock(void);
double assignment_seconds(const struct assignment *assignment);
double assignment_job_seconds(const struct assignment *assignment);

/* The CPU seconds that a nominal second of the job's work has taken so far. It is bounded, since a
 * young job's time is mostly overhead, and starts at that bound. Only what concerns max_seconds may
 * depend on it. */
double assignment_slowness(const struct assignment *assignment);

/* What is left of the CPU time that the task's `args` allow it and its successors; infinite if they
 * set none. */
double assignment_allowance_left(const struct assignment *assignment);

/* Whether a task that has done so many operations may do more. It may not once it has failed or has
 * had its share of work. Nor may it if its allowance or the job's max_seconds has no room for as
 * much again as since the clock was last read: it then `is_out_of_time`, and adds no successor. The
 * first piece of work needs no allowance, so that a task gets on. */
bool assignment_goes_on(struct assignment *assignment, double operations);

/* Fails the job, and returns false, unless every input blob is readable. */
bool assignment_check_inputs(struct assignment *assignment);

/* Ends a record that was read from the blob of this name. Unless it was sound, fails the job and
 * returns false. */
bool assignment_accept(struct assignment *assignment, struct record *record, const char *name);

void assignment_put_record(struct assignment *assignment, const char *name, struct record *ended);
void assignment_put(struct assignment *assignment, const char *name, const struct buffer *payload);
void assignment_put_json(struct assignment *assignment, const char *name, json_t *stolen);
void assignment_drop(struct assignment *assignment, const char *prefix);

/* Drops every chain of a simulation, and all that they have measured. */
void assignment_drop_samples(struct assignment *assignment);

/* Adds a successor, `waves_later` than this task. Steals `inputs` and `args`. */
void assignment_add_task(struct assignment *assignment, const char *kind, long waves_later,
                         json_t *inputs, json_t *args);

/* Fails the job. Only the first cause is kept. */
void assignment_fail(struct assignment *assignment, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
