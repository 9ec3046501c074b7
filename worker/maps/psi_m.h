/* The values of psi_m's m that a pilot run tries, and the choice among them. */
#pragma once

#include "common/job/map_spec.h"

enum { LADDER_RUNGS = 11 };

struct ladder {
    size_t count;
    double m[LADDER_RUNGS];
};
extern const struct ladder full_ladder, short_ladder, no_ladder;

/* Appends a psi_m for each rung to a list of maps. */
void ladder_add(struct map_spec *maps, size_t *count, const struct ladder *ladder);

/* The m at which the overlap peaks, from the overlap at each rung of the full ladder. */
double ladder_peak(const double overlap[LADDER_RUNGS]);
