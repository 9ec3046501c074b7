/* The fields of a `fit` job: results of one system at several temperatures. */
#pragma once

#include <jansson.h>

enum { MAX_FIT_POINTS = 2000 };

#define UNFIT_RESULT \
    "A fit takes the free energy of a solute, or the coexistence of a liquid and its vapour."

/* Gives one of its `points` the figures of a result. False if that is an UNFIT_RESULT. */
bool fit_point_take_result(json_t *point, const json_t *result);
