/* The estimate so far from the chains of one phase's path. */
#pragma once

#include "worker/estimate/estimate.h"
#include "worker/protocols/phase/sums.h"

/* All chains of one window. */
struct finding {
    struct panel panel;
    long samples;
    double operations;
    struct signs signs; /* the worst of its chains' */
    double mean[FIRST_MARK];

    /* Both of a window's steps rest on its samples. This is the sum of how they move the path's
     * βF, as weights for the panel's columns; and what that comes to. */
    double influence[FIRST_MARK + MOST_MARKS];
    struct summary influenced;

    struct estimate step; /* from the next window to this; only its two-sided figures */
    const struct mishap *mishap;
};

struct path_estimate {
    const struct phase *phase;
    const struct phase_path *path;
    struct finding *findings; /* by the windows' numbers */
    bool is_complete;         /* every step has an estimate */

    /* βF_ex/N at the end. Until then it is what pilot runs, earlier ends or a vapour's
     * pressure gave, or NaN. */
    double excess;
};

/* Add each chain, and then conclude. */
struct path_estimate path_estimate_begin(const struct phase *phase, const struct phase_path *path);
void path_estimate_add(struct path_estimate *estimate, long window, const struct sums *sums);
void path_estimate_conclude(struct path_estimate *estimate);
void path_estimate_free(struct path_estimate *estimate);

/* Of a sum of a window's columns with these weights. */
struct summary finding_summary(const struct finding *finding, const double *weights);
struct summary finding_column(const struct finding *finding, enum column column);
struct stationarity finding_stationarity(const struct finding *finding, enum column column);

/* βF_ex/N at a window of the path, and its variance. */
struct summary path_estimate_excess_at(const struct path_estimate *estimate, long window);

/* βp at the end or a side; its slope d(βp)/dρ between the sides; and that in its errors. */
struct summary path_estimate_pressure(const struct path_estimate *estimate, long window);
struct summary path_estimate_modulus(const struct path_estimate *estimate);
double path_estimate_slope_in_errors(const struct path_estimate *estimate);

/* The first window from the end that is not in its phase; -1 if all are. */
long path_estimate_first_mishap(const struct path_estimate *estimate);
