/* Values with their covariance: what every combination gives. */
#pragma once

#include "worker/estimate/estimate.h"

struct correlated {
    size_t count;
    double *value;
    double *covariance; /* [i * count + j] */
};

/* One of the values, times a weight. */
struct term {
    size_t index;
    double weight;
};

/* All zeros. */
struct correlated correlated_new(size_t count);
struct correlated correlated_copy(const struct correlated *values);
void correlated_free(struct correlated *values);

double correlated_error(const struct correlated *values, size_t index);

/* The sum of the terms, with its error. */
struct best correlated_sum(const struct correlated *values, const struct term *terms, size_t count);

/* Sets `with` to each value's covariance with the sum of the terms. */
void correlated_with_sum(const struct correlated *values, const struct term *terms, size_t count,
                         double *with);

/* Takes in a measurement of the sum of the terms. A variance of 0 makes it exact, and the negative
 * of an earlier one's takes that out again. */
void correlated_observe(struct correlated *values, const struct term *terms, size_t count,
                        double value, double variance);

/* Multiplies all errors. */
void correlated_widen(struct correlated *values, double factor);

/* The chance of a χ² as large as this. */
double scatter_chance(double chi_squared, double freedom);

/* The factor by which errors are too small, if they give this χ²: its root for each degree of
 * freedom (Birge's ratio), or 1 if chance gives as much one time in twenty. */
double scatter_factor(double chi_squared, double freedom);
