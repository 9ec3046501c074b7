/* The jobs in a document, which is one job, an array of them, or {"jobs": array}. */
#pragma once

#include "common/job/job.h"

enum { MAX_BATCH_JOBS = 5000 };

struct batch {
    json_t *document;
    json_t *array;      /* NULL for one job */
    const char *prefix; /* the array's pointer */
    size_t count;
};

/* Borrows the document. */
bool batch_read(struct batch *batch, json_t *document, struct problem *problem);

struct batch_entry {
    json_t *value;
    char pointer[32];
};

struct batch_entry batch_entry(const struct batch *batch, size_t index);

/* Reads one of the jobs as a new job. Returns a reference to it as it was given, or NULL if it is
 * refused. */
json_t *batch_job(const struct batch *batch, size_t index, struct job *job,
                  struct problem *problem);

struct job_visitor {
    void (*visit)(const struct job *job, void *context);
    void *context;
};

/* Reads and visits each job, up to the first that is refused. */
bool batch_visit(const struct batch *batch, struct job_visitor visitor, struct problem *problem);
