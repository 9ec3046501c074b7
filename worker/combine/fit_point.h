/* The results that a `fit` job has an answer for, in the order of their temperatures. */
#pragma once

#include "worker/combine/combination.h"

enum { LIQUID, VAPOUR, PHASES };

struct fit_point {
    const json_t *given;
    json_t *shown; /* its entry in the result */
    const char *name;
    struct best temperature, free_energy, pressure, density[PHASES];
};

struct fit_points {
    struct fit_point *point;
    size_t count;
    bool is_physical;
};

/* The temperatures of a drawn curve. */
enum { CURVE_POINTS = 41 };

/* Reads and checks the job's points, and lists them in the result. The caller frees `point`. */
bool fit_points_read(struct fit_points *points, struct combining *combining);

size_t distinct_temperatures(const struct fit_points *points);

/* Marks them as fitted, and takes on their verdicts. */
void fit_points_use(const struct fit_points *points, struct combining *combining);
