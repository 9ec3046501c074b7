/* The generalised work of one configuration, W = u1(phi(x)) - u0(x) - ln K(x), and its mirror.
 *
 * In a fixed cell, phi ends by scaling the cell to the other state's. Only excess free energies are
 * wanted, so the N ln(V1/V0) of that is left out of ln K. */
#pragma once

#include "worker/forces/system.h"
#include "worker/maps/map.h"

/* The other state, with the image of the last configuration. It must stay where it is. */
struct image {
    struct system system;
    struct view view;
};

/* The state must outlive it. */
void image_init(struct image *image, const struct state *state, const struct kernel *kernel);
void image_free(struct image *image);

/* Makes it phi of a system's configuration, and returns ln K. */
double image_map(struct image *image, const struct system *from, const struct map *map,
                 enum direction direction);

/* The work in its own sign. Only the terms that may differ are evaluated. */
double image_work(struct image *image, struct system *from, const struct map *map,
                  enum direction direction);
double image_work_operations(const struct image *image, const struct system *from,
                             const struct map *map);

/* True if the map's image of this direction's state misses part of the other state. */
bool work_is_invalid(const struct change *change, const struct map_spec *map,
                     enum direction direction);

/* True if hard spheres do the same. Both directions' weights vanish on what either misses, so the
 * two-sided estimate holds, and only this direction's exponential average does not. */
bool one_side_is_invalid(const struct change *change, const struct map_spec *map,
                         enum direction direction);
