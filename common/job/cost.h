/* What a job will roughly cost, judged from its fields alone. A job that stops at target_error can
 * differ from this by a factor of ten: only a pilot knows the variance. */
#pragma once

#include "common/job/job.h"

/* Monte Carlo sweeps of both states of a step together, without equilibration. */
double job_rough_sweeps(const struct job *job);

/* On one core of a current machine with AVX2. */
double job_rough_seconds(const struct job *job);

/* What a simulation takes before it has a first estimate: equilibration and pilot runs. */
double job_rough_preparation_sweeps(const struct job *job);
double job_rough_preparation_seconds(const struct job *job);

/* The longest piece of a chain's work that cannot be broken off. */
double rough_piece_seconds(const struct system_spec *system);

/* One sweep of this system, if it had this cut-off. */
double rough_sweep_seconds(const struct system_spec *system, double cutoff);

/* It does as much as this many sweeps of Metropolis moves. */
double rough_sweep_worth(const struct system_spec *system);
