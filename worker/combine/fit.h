/* Weighted least squares for any model that is linear in its parameters. */
#pragma once

#include "worker/combine/correlated.h"

enum { MOST_TERMS = 4 };

/* A measured sum of parameters, independent of the other observations. */
struct observation {
    double value, error;
    size_t count;
    struct term term[MOST_TERMS];
};

/* An exact sum that fixes what the observations leave open, such as the zero of a network. */
struct condition {
    double value;
    size_t count;
    struct term *term;
};

struct fit {
    const struct observation *observations;
    size_t count;
    const struct condition *conditions;
    size_t condition_count;

    /* What fit_solve finds. The covariance takes the errors at their word. */
    struct correlated parameters;
    double chi_squared;
    size_t freedom;
};

/* False if the parameters are not determined. The caller frees them in either case. */
bool fit_solve(struct fit *fit, size_t parameters);

/* An observation less its fitted value. The error is 0 if no other observation checks it. */
struct best fit_residual(const struct correlated *parameters,
                         const struct observation *observation);

/* Leaves out the observation that fits worst, again and again, until the rest agree. Sets `round`
 * for each to the turn at which it went, from 1, or to 0. Those that only check each other cannot
 * be told apart, and go together. Returns the chance of so bad a fit as the first's. */
double fit_find_outliers(const struct fit *fit, size_t *round);
