/* GROMACS's switches (delta-lambda), whose work is the integral of dH/dλ. */
#pragma once

#include "worker/formats/reading.h"

/* The `join` of format_gromacs: tells switches from windows, and integrates them. */
void gromacs_join_switches(struct reading **readings, size_t count);
