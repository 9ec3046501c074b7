/* Finite-difference TI: each window perturbs λ by a small δ, and dH/dλ is the change over δ. */
#pragma once

#include "worker/formats/reading.h"

/* Whether there are several windows, and each leads only to states far nearer than the next one. */
bool are_finite_differences(struct run *const *runs, size_t count);

/* Replaces the run's work by dH/dλ, from the lowest state that it knows to the highest. */
void differentiate(struct run *run);
