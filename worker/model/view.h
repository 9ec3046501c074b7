/* A configuration as offsets from an origin, with each particle at its nearest image. In a crystal
 * each particle has its lattice site for an origin. Maps act on this. */
#pragma once

#include "worker/model/configuration.h"

struct view {
    struct cell cell;
    uint32_t count;
    struct vector *positions;
};

/* `lattice` is NULL for a fluid. A crystal's drift as a whole is left out. */
void view_take(struct view *view, struct configuration configuration, const struct point *lattice);

/* The reverse. */
void view_put(const struct view *view, struct point *points, const struct point *lattice);

/* How far a crystal's centre of mass has drifted from that of its lattice. */
struct point lattice_drift(const struct point *lattice, const struct point *points, uint32_t count);
