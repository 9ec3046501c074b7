/* The pilot configurations that a map is trained on, and what a map makes of them. */
#pragma once

#include "worker/maps/configurations.h"
#include "worker/maps/work.h"

struct examples {
    const struct change *change;
    struct configurations state[DIRECTIONS]; /* borrowed */
    struct image images[DIRECTIONS];         /* in the state that each direction leads to */
    struct buffer tape;
    struct view adjoint;
    double operations; /* spent so far */
};

void examples_init(struct examples *examples, const struct change *change,
                   const struct kernel *kernel, const struct configurations state[DIRECTIONS]);
void examples_free(struct examples *examples);

/* The own-sign work of a learned map on one configuration. If `gradient` is not NULL, it is set to
 * that of the work by the map's weights. */
double example_work(struct examples *examples, const struct map *map, enum direction direction,
                    size_t index, union learned_weights *gradient);
