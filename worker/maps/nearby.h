/* The particles near the origin. A loop that asks each one whether it is near spends most of its
 * time on wrong guesses of the branch, so they are listed first, without any. */
#pragma once

#include "worker/model/cell.h"

enum { NEARBY_BATCH = 256 };

struct nearby {
    uint32_t count;
    uint32_t particle[NEARBY_BATCH];
    double r2[NEARBY_BATCH];
};

/* Looks at one batch, from `first` on, of `count` positions. */
static inline void find_nearby(struct nearby *nearby, const struct vector *positions,
                               uint32_t first, uint32_t count, double reach)
{
    uint32_t found = 0, end = count - first < NEARBY_BATCH ? count : first + NEARBY_BATCH;
    for (uint32_t i = first; i < end; i++) {
        double r2 = length_squared(positions[i]);
        nearby->particle[found] = i;
        nearby->r2[found] = r2;
        found += r2 < reach * reach;
    }
    nearby->count = found;
}
