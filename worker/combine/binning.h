/* A window's samples, gathered into cells much narrower than any bias.
 *
 * All that MBAR sums is a smooth function of the coordinate within a bin. So a cell's samples can
 * be replaced by two weighted points with the same first three moments (Gauss quadrature). That
 * moves the profile by under 1e-6 kT, and the cost no longer grows with the number of samples. */
#pragma once

#include "worker/combine/windows.h"

#include <stdint.h>

struct binning {
    double from, to; /* the range of the profile */
    size_t bins;
    double period;

    size_t cells_a_bin;
    double outer_width; /* of the cells beyond the range */
};

enum { POINTS_A_CELL = 2 };
constexpr size_t no_bin = SIZE_MAX;

/* Only the cells that have samples. */
struct window_cells {
    size_t count;
    size_t *bin;         /* of each cell */
    double *x, *weight;  /* of each point */
    uint32_t *of_sample; /* its cell */
};

/* Chooses the binning's cells, and fills in those of each window. Free them even if this fails. */
bool window_cells_gather(struct window_cells *cells, const struct windows *windows,
                         struct binning *binning, struct problem *problem);
void window_cells_free(struct window_cells *cells);

/* With a period, x in the turn that starts with the range. */
static inline double binning_wrap(const struct binning *binning, double x)
{
    if (!binning->period || (x >= binning->from && x < binning->from + binning->period))
        return x;
    x -= binning->period * floor((x - binning->from) / binning->period);
    return x >= binning->from && x < binning->from + binning->period ? x : binning->from;
}

static inline double bin_width(const struct binning *binning)
{
    return (binning->to - binning->from) / (double)binning->bins;
}
