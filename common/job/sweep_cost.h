/* What one sweep of a system roughly costs, on one core of a current machine with AVX2. */
#pragma once

#include "common/job/system_spec.h"

double seconds_a_sweep(const struct system_spec *system);

/* The same, if the system had this cut-off. */
double rough_sweep_seconds(const struct system_spec *system, double cutoff);

/* It does as much as this many sweeps of Metropolis moves. */
double rough_sweep_worth(const struct system_spec *system);

/* The longest piece of a chain's work that cannot be broken off. */
double rough_piece_seconds(const struct system_spec *system);
