/* What the chains of one route come to. */
#pragma once

#include "worker/estimate/estimate.h"
#include "worker/phases/sums.h"

/* All chains of one station. */
struct finding {
    struct panel panel;
    long samples;
    double operations;
    struct signs signs; /* the worst of its chains' */
    double mean[FIRST_MARK];

    /* Both of a station's steps rest on its samples. This is the sum of how they move the route's
     * βF, as weights for the panel's columns; and what that comes to. */
    double influence[FIRST_MARK + MOST_MARKS];
    struct summary influenced;

    struct estimate step; /* from the next station to this; only its two-sided figures */
    const struct mishap *mishap;
};

struct survey {
    const struct phase *phase;
    const struct route *route;
    struct finding *findings; /* by the stations' numbers */
    bool has_path;            /* every step has an estimate */

    /* βF_ex/N at the end. Without a path it is what scouting, earlier ends or a vapour's
     * pressure gave, or NaN. */
    double excess;
};

/* Add each chain, and then conclude. */
struct survey survey_begin(const struct phase *phase, const struct route *route);
void survey_add(struct survey *survey, long station, const struct sums *sums);
void survey_conclude(struct survey *survey);
void survey_free(struct survey *survey);

/* Of a sum of a station's columns with these weights. */
struct summary finding_summary(const struct finding *finding, const double *weights);
struct summary finding_column(const struct finding *finding, enum column column);
struct stationarity finding_stationarity(const struct finding *finding, enum column column);

/* βF_ex/N at a station of the path, and its variance. */
struct summary survey_excess_at(const struct survey *survey, long station);

/* βp at the end or a side; its slope d(βp)/dρ between the sides; and that in its errors. */
struct summary survey_pressure(const struct survey *survey, long station);
struct summary survey_modulus(const struct survey *survey);
double survey_slope_in_errors(const struct survey *survey);

/* The first station from the end that is not in its phase; -1 if all are. */
long survey_first_mishap(const struct survey *survey);
