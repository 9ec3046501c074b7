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
    const struct blob_set *inputs; /* all checked */
    double earlier_seconds;        /* the job's CPU time before this task */
    double started;                /* this process's CPU clock when the task came */
    double last_asked;             /* see assignment_has_time */
    bool is_out_of_time;

    struct blob_set outputs;
    struct outcome outcome;
};

/* The kinds of task. */
void perform_prepare(struct assignment *assignment);
void perform_sample(struct assignment *assignment);
void perform_train(struct assignment *assignment);
void perform_reduce(struct assignment *assignment);
void perform_analyze(struct assignment *assignment);

/* Those of a job about whole phases. */
void prepare_whole(struct assignment *assignment);
void perform_lay(struct assignment *assignment);
void perform_walk(struct assignment *assignment);
void reduce_whole(struct assignment *assignment);

/* `prepare` for a work job. */
void prepare_analysis(struct assignment *assignment);

double cpu_clock(void);
double assignment_seconds(const struct assignment *assignment);
double assignment_job_seconds(const struct assignment *assignment);

/* The CPU time that the task's `args` allow it and its successors; infinite if they set none. */
double assignment_allowance(const struct assignment *assignment);

/* Whether the task's allowance, and the job's max_seconds, have room for as much work again as it
 * has done since it last asked. The first piece of work needs no allowance, so that a task gets on.
 * After a no, the task adds no successor. */
bool assignment_has_time(struct assignment *assignment);

/* Fails the job, and returns false, unless every input blob is readable. */
bool assignment_check_inputs(struct assignment *assignment);

/* Ends a record that was read from the blob of this name. Unless it was sound, fails the job and
 * returns false. */
bool assignment_accept(struct assignment *assignment, struct record *record, const char *name);

void assignment_put_record(struct assignment *assignment, const char *name, struct record *ended);
void assignment_put(struct assignment *assignment, const char *name, const struct buffer *payload);
void assignment_put_json(struct assignment *assignment, const char *name, json_t *stolen);
void assignment_drop(struct assignment *assignment, const char *prefix);

/* Adds a successor, `waves_later` than this task. Steals `inputs` and `args`. */
void assignment_add_task(struct assignment *assignment, const char *kind, long waves_later,
                         json_t *inputs, json_t *args);

/* Fails the job. Only the first cause is kept. */
void assignment_fail(struct assignment *assignment, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
