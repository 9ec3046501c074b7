/* Means of correlated series, with honest errors. */
#pragma once

#include <stddef.h>

/* Rows in the order in which they were sampled, one independent chain after another. */
struct layout {
    size_t rows;
    size_t chains;
    const size_t *chain_end; /* the row after each chain's last */
    const double *size;      /* the samples summed in each row; NULL if each row is one sample */
};

/* Room for a value a row, and one more for writing in pairs. It is not cleared; free it with
 * free(). */
double *series_new_column(size_t rows);

struct summary {
    double samples;
    double mean;
    double variance;             /* of the mean, allowing for correlation */
    double variance_independent; /* of the mean, if the rows were independent; never larger */
};

/* `sums` holds one value for each row. Deviations are taken from the mean of all chains, so chains
 * that disagree widen the error. */
struct summary series_summarise(const struct layout *layout, const double *sums);

/* Variance over variance_independent: how many rows are worth one independent row. */
double summary_inefficiency(const struct summary *summary);

/* The error of a short series is itself uncertain. This widens it by Student's t, so that 1.96
 * errors still make a 95% interval. */
struct summary summary_by_student(struct summary summary, const struct layout *layout);

/* The chances that a stationary series would look as bad as this one. 1 where nothing can be told.
 */
struct stationarity {
    double drift;        /* the chains' first quarters against their second halves */
    double disagreement; /* the chains' means against each other */
};

struct stationarity series_stationarity(const struct layout *layout, const double *sums);

static inline size_t chain_begin(const struct layout *layout, size_t chain)
{
    return chain ? layout->chain_end[chain - 1] : 0;
}
