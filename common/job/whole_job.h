/* What differs in a job about whole phases, outside its `system`. */
#pragma once

#include "common/job/job.h"

/* Takes the place of reading `stages` and `sampling`, after the maps. */
void whole_job_read(struct job *job, const struct fields *fields);

/* As in cost.h. */
double whole_job_rough_seconds(const struct job *job);
double whole_job_preparation_sweeps(const struct job *job);
