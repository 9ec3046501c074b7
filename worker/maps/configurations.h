/* The configurations that a pilot run keeps, for a map to be fitted on. */
#pragma once

#include "worker/model/state.h"
#include "worker/stored/record.h"

/* One state's configurations, one after another, as points from the origin. A zeroed set is empty.
 */
struct configurations {
    size_t count;
    struct point *points;
    double *box_lengths;
};

void configurations_add(struct configurations *set, struct configuration one, size_t particles);
void configurations_free(struct configurations *set);

/* A reader adds the record's configurations to the set. */
void configurations_fields(const struct record *record, struct configurations *set,
                           const struct state *state);
