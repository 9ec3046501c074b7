/* Thermodynamic integration: the trapezoid rule over the mean dH/dλ of each state, or Gauss
 * quadrature where the states are its nodes. */
#pragma once

#include "worker/analysis/quadrature.h"
#include "worker/analysis/study.h"

/* The means of one state's components, and their covariance with and without the samples' memory.
 */
struct gradient {
    double mean[MAX_LAMBDA_COMPONENTS]; /* NaN for one that the state lacks */
    double covariance[2][MAX_LAMBDA_COMPONENTS][MAX_LAMBDA_COMPONENTS];
    double independent_samples;
};

struct ti {
    const struct path *path;
    struct gradient *gradients; /* one a state */
    struct quadrature rules[MAX_LAMBDA_COMPONENTS];
};

struct ti ti_of(const struct study *study, const struct selection *selection);
void ti_free(struct ti *ti);

/* NaN if a state lacks what it needs. */
struct integral {
    double value, error, error_independent;
};

static inline struct best integral_best(struct integral integral)
{
    return (struct best){integral.value, integral.error};
}

enum { ALL_COMPONENTS = (1 << MAX_LAMBDA_COMPONENTS) - 1 };

/* Over the steps marked in `among`, and the components that have a bit. NULL is for the whole,
 * which by Gauss quadrature is from 0 to 1 even if the path is not. */
struct integral ti_integral(const struct ti *ti, const bool *among, unsigned components);

/* By how much the trapezoids are too high, from second differences; NaN if there are none. */
struct integral ti_grid_bias(const struct ti *ti);
