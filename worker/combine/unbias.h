/* The windows' free energies by MBAR, and from those the unbiased weight of each bin. */
#pragma once

#include "worker/combine/binning.h"

/* All matrices have a column for each window. */
struct unbiased {
    const struct windows *windows;
    const struct binning *binning;
    struct window_cells *cells; /* of each window */

    double *offset;          /* f + ln N of each window */
    double *overlap;         /* as in struct mbar */
    double *inverse_hessian; /* 0 in the row and column of a window that is held fixed */

    /* Of each bin. */
    double *free_energy; /* in kT, from any zero; infinite without samples */
    double *samples;
    double *effective; /* the samples of equal weight that they are worth */
    double *shares;    /* a matrix: how the bin's weight is ascribed to the windows */
};

/* Free it even if this fails. */
bool unbias(struct unbiased *unbiased, const struct windows *windows, struct binning *binning,
            struct problem *problem);
void unbiased_free(struct unbiased *unbiased);

/* Sets the shares with which a sample at x is ascribed to the windows, and returns -ln of its
 * weight. */
double unbiased_ascribe(const struct unbiased *unbiased, double x, double *shares);
