/* Reading, writing and extending a job. */
#pragma once

#include "common/job/job_spec.h"

/* Reads and admits a new job, fills in its defaults, and draws a seed if it has none. `pointer` is
 * the job's place in its document. On failure there is nothing to free. */
bool job_read(struct job *job, json_t *value, const char *pointer, struct problem *problem);

/* The same for a work job that comes with these files, whose bytes go into blobs: see
 * common/task/upload.h. They take the place of any that the job lists, so a filled-in job can be
 * sent again with its files. `value` may be NULL, and may leave out `system` or its type. */
bool job_read_with_files(struct job *job, json_t *value, const struct job_file *files, size_t count,
                         struct problem *problem);

/* Reads back what job_to_json gave. Unlike job_read, it does not ask whether the job would be
 * admitted today, and trusts that listed files are at hand. */
bool job_read_stored(struct job *job, json_t *value, struct problem *problem);

void job_free(struct job *job);

/* The job with its defaults filled in. Reading this gives the same job again. */
json_t *job_to_json(const struct job *job);

/* Applies the body of an `extend` request, which may only move limits outward. A limit given as
 * null is lifted. On failure the job is unchanged. */
bool job_extend(struct job *job, json_t *request, struct problem *problem);

/* The most samples that this job can have in one direction. */
long job_sample_limit(const struct job *job);

/* The same for each of this many steps. */
long sample_limit(enum origins origins, size_t maps, long steps);
