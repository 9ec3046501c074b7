/* How well a network agrees with experiment. */
#pragma once

#include "worker/combine/graph.h"

#include <jansson.h>
#include <stdint.h>

struct comparison {
    const struct graph *graph;
    const double *computed, *measured; /* of each node; NaN where nothing was measured */
    const double *edge_values;
};

/* The result's `experiment`. Sets `shift`, for each part, to what brings its mean to that of
 * experiment. The intervals come from drawing the ligands with replacement. */
json_t *agreement_of(const struct comparison *comparison, int64_t seed, double *shift);
