/* What is doubtful about a job that must run all the same. */
#pragma once

#include "common/job/job.h"

/* An array of {"code", "message"}, like a result's warnings, which repeat them. Mostly empty. */
json_t *job_advice(const struct job *job);

/* What would improve the overlap of the job's steps, in words that follow "or". */
const char *job_remedy(const struct job *job);

/* The same, with what matters only until the job has run. */
json_t *job_advice_before_start(const struct job *job);

/* A max_seconds that leaves a job time for samples, if its preparation takes about this long. */
double seconds_to_allow(double preparation_seconds);
