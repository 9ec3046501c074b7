/* What a job will roughly cost, judged from its fields alone. A job that stops at target_error can
 * differ from this by a factor of ten: only a pilot knows the variance. */
#pragma once

#include "common/job/job_spec.h"

/* Monte Carlo sweeps of both states of a step together, without equilibration. */
double job_rough_sweeps(const struct job *job);

/* On one core of a current machine with AVX2. */
double job_rough_seconds(const struct job *job);

/* What a simulation takes before it has a first estimate: equilibration and pilot runs. */

double job_rough_preparation_seconds(const struct job *job);
