/* The box that a system starts in, and the cut-off that it gets if its job gives none. */
#pragma once

#include "common/job/system_spec.h"

/* Sets system->box, and where each whole phase starts. */
void guess_box(struct system_spec *system);

/* After guess_box. */
double default_cutoff(const struct system_spec *system);

/* Rounded down to three digits, since the figure is arbitrary and users will quote it. */
double cutoff_to_quote(double cutoff);
