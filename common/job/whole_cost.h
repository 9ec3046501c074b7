/* The figures of cost.h for a job about whole phases. */
#pragma once

#include "common/job/job_spec.h"

double whole_rough_seconds(const struct job *job);
double whole_preparation_sweeps(const struct job *job);
