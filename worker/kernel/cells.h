/* The slots of one species, with cell lists if the box is much longer than the cut-off.
 *
 * The box is cut into square columns along z, and a column into thin
 * layers. Slots are sorted by column and layer, so the neighbours of a point are a few runs of
 * slots that the vector kernel reads as they lie. Each column starts on a whole vector. */
#pragma once

#include "worker/model/cell.h"

#include <stddef.h>

/* Nine columns, each perhaps in two pieces because z wraps around. */
enum { MAX_SPANS = 18 };

struct span {
    uint32_t begin, end;
};

struct cells {
    uint32_t count;   /* of particles */
    uint32_t first;   /* slot */
    uint32_t length;  /* the slots from there that may be in use: whole vectors */
    uint32_t columns; /* along each of x and y; 0 if the slots are searched whole */
    uint32_t layers;
    uint32_t lanes;
    double cutoff;   /* as a fraction of the box */
    uint32_t *start; /* for each column: the first slot of each layer, and the end of the last */
};

/* Returns the most slots that it can come to need, in any box. */
uint32_t cells_init(struct cells *cells, uint32_t first, uint32_t count, uint32_t lanes);
void cells_free(struct cells *cells);

/* Each chooses the columns: as wide as cells_near needs them, or as narrow as suits cells_around.
 * Sort afterwards. */
void cells_fit(struct cells *cells, double cutoff);
void cells_fit_narrow(struct cells *cells, double cutoff);
void cells_sort(struct cells *cells, const struct point *points, uint32_t *slot_of);

/* The slots, each once and in whole vectors, of all that was sorted within cutoff + margin of `at`
 * along each axis. The margin is a fraction of the box, at most cells_widest_margin. Returns the
 * spans' count. */
int cells_near(const struct cells *cells, struct point at, double margin, struct span *spans);
double cells_widest_margin(const struct cells *cells);

/* Of the slots from `from` on, those that may lie within the cut-off of a box between two corners,
 * which is inside one column. Returns the spans' count, which is at most cells_most_spans. */
int cells_around(const struct cells *cells, struct point low, struct point high, uint32_t from,
                 struct span *spans);
size_t cells_most_spans(const struct cells *cells);

/* The slot after the last of the column that holds a point. */
uint32_t cells_column_end(const struct cells *cells, struct point at);

/* The slots that cells_near gives, on average. */
double cells_row_length(const struct cells *cells);
