/* Runs a job's combination. */
#pragma once

#include "common/job/job.h"
#include "worker/formats/input.h"

/* The result, or NULL with the problem set. `sources` has one entry for each of the job's files.
 * `plots` may be NULL if none are wanted. The caller sets the CPU time. */
json_t *combine(const struct job *job, const struct source *sources, json_t **plots,
                struct problem *problem);

void combined_set_seconds(json_t *result, double cpu_seconds);
