/* Measurements of the fluid itself: what users compare with other codes, and what shows whether it
 * is a fluid in equilibrium. */
#pragma once

#include "worker/measure/measure.h"

enum { MOBILITY_SWEEPS = 400 };

/* Adds the observables, and the radial densities before and after `map`, which may be NULL. Returns
 * the operations. */
double observe(struct observer *observer, const struct map *map);

/* Adds the last of the observables to a row. A droplet, slab or bubble makes the structure factor
 * large, and one that is rich in a species makes that species' segregation large. */
void observe_structure(double *row, double weight, const struct state *state,
                       struct configuration configuration);
