/* The work of each sample, in the order of sampling. */
#pragma once

#include "worker/estimate/series.h"

#include <stdbool.h>

/* One direction's work in its own sign. A value may be +infinity: it counts, with weight 0. */
struct work {
    struct layout layout;
    const double *value;
    bool invalid; /* see struct side */
};
