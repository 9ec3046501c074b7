/* How every kind of simulation keeps to its time. */
#pragma once

#include "worker/kernel/kernel.h"

#include <math.h>

/* A job with a target_error alone gives up on a target that would take longer than this. */
static const double patience_seconds = 3600;

/* What is left of max_seconds must be worth a round of sampling and another look. */
static inline bool time_is_up(double max_seconds, double cpu_seconds, double least_round_seconds)
{
    return max_seconds &&
           max_seconds - cpu_seconds <= fmax(0.02 * max_seconds, least_round_seconds);
}

/* Reading the CPU clock is a system call, so it is done about once a millisecond. */
static const double operations_between_clocks = OPERATIONS_A_SECOND / 1000;
