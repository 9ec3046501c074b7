/* What differs in a job about whole phases, outside its `system`. */
#pragma once

#include "common/job/job_spec.h"

/* Takes the place of reading `stages` and `sampling`, after the maps. */
void whole_job_read(struct job *job, const struct fields *fields);
