/* The parts of one vector kernel, each in a file of its own. */
#pragma once

#include "worker/kernel/lanes.h"
#include "worker/kernel/site_loops.h"

extern const struct force_loops OF_THIS_KERNEL(force_loops);
extern const struct site_loops OF_THIS_KERNEL(site_loops);
void OF_THIS_KERNEL(sum_waves)(struct waves *waves);
double OF_THIS_KERNEL(waves)(struct waves *waves, struct wanted wanted);
void OF_THIS_KERNEL(strike)(struct grid *grid, struct point place, double radius);
