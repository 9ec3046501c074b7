/* A job as it is stored. Lists read only its outline, which lacks its arrays of numbers. */
#pragma once

#include "common/buffer.h"
#include "common/job/job.h"

struct job_text {
    struct buffer document; /* empty if the outline is all of it */
    struct buffer outline;
    struct buffer submission; /* may be empty */
    double rough_seconds;
};

/* `given` is the job as its user wrote it, or NULL. It is kept only for a simulation, since nothing
 * is chosen for another job, whose values may be many. */
struct job_text job_text_of(const struct job *job, const json_t *given);
void job_text_free(struct job_text *text);
