/* The doubts about jobs that are about to start. Their results repeat them, but only at the end. */
#pragma once

#include "common/job/job.h"
#include "worker/cli/output.h"

/* Adds the job's to a JSON array, which then has each kind once. It suits job_file_visit. */
void forewarnings_add(const struct job *job, void *warnings);

/* On standard error. A terminal gets all. A log gets only that the time allowed will yield nothing,
 * and a program that reads --json none. */
void forewarnings_print(const json_t *warnings, const struct output *output);
