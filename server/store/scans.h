/* Stored scans. */
#pragma once

#include "server/store/jobs.h"

/* Returns the scan's id. Its jobs must be added next, in the same transaction. */
long scans_add(const char *owner, const char *name, const json_t *vary, long job_count);
void scans_delete(long id);

/* `name` is a string or null. Jobs that bore the scan's name take the new one too. */
void scans_rename(long id, struct span jobs, json_t *name);

struct scan {
    char owner[MAX_USER_BYTES + 1];
    struct span jobs;
};

bool scans_find(long id, struct scan *scan);

/* The jobs of this job's scan, or the job alone. */
struct span scans_span_around(long job);

/* NULL if it is missing or damaged. */
json_t *scans_vary(long id);

/* {id, name, owner, created, size, deleted}, or NULL. */
json_t *scans_describe(long id);

/* An array of those, for the newest scans with ids below `before`. */
json_t *scans_list(long before, long limit);

/* The description with the scan's `progress`, and its jobs counted by `states`; or NULL. */
json_t *scans_summarise(long id);
