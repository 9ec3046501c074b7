/* The jobs that a scan's request, {"job", "vary"}, stands for. */
#pragma once

#include "common/scan/batch.h"

/* Of all jobs of a scan, each written out as JSON without its defaults. */
enum { MAX_SCAN_BYTES = 32 << 20 };

struct expansion {
    const char *name; /* or NULL */
    json_t *vary;     /* with its ranges replaced by their values */
    json_t *shared;   /* the job, with null for each varied field */
    long points;
};

/* Borrows the request. A scan that is too large is refused here, before any job is made of it.
 * Free the expansion either way. */
bool expansion_read(struct expansion *scan, json_t *request, struct problem *problem);
void expansion_free(struct expansion *scan);

/* The same as batch_job, for a point. */
json_t *expansion_job(const struct expansion *scan, long point, struct job *job,
                      struct problem *problem);

/* Reads and visits each point's job, up to the first that is refused. */
bool expansion_visit(const struct expansion *scan, struct job_visitor visitor,
                     struct problem *problem);
