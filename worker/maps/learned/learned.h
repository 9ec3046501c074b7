/* The `learned` map: a radial layer, a periodic field, and layers that move pairs of neighbours.
 *
 * Each layer is a sequence of steps. A step changes one number (a radius, a coordinate, a pair's
 * distance) by a strictly increasing function, whose parameters depend only on what the step leaves
 * alone. So the whole is a bijection for any coefficients, and its Jacobian is a product of slopes.
 */
#pragma once

#include "worker/maps/learned/layers.h"
#include "worker/model/view.h"

/* As map_apply. If there is a tape, the steps are recorded on it for learned_pull_back. */
double learned_apply(const struct learned_map *map, enum direction direction, struct view *view,
                     struct buffer *tape);

/* Differentiates E(mapped positions) - ln K by the map's weights, and adds that to `gradient`.
 * `adjoint` comes in as the gradient of E. It and the tape are used up. */
void learned_pull_back(const struct learned_map *map, enum direction direction, struct buffer *tape,
                       struct view *adjoint, union learned_weights *gradient);

/* The nominal work of one learned_apply. */
double learned_operations(const struct learned_spec *spec, double box_length, size_t count);
