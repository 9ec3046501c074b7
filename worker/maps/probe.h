/* The generalised work of one configuration, W = u1(phi(x)) - u0(x) - ln K(x), and its mirror. */
#pragma once

#include "worker/kernel/matter.h"
#include "worker/maps/map.h"

#define NO_PARTICLE UINT32_MAX

struct probe {
    const struct state *from, *to;
    enum direction direction;
    const struct potential *widest; /* in the other state */
    struct view seen, mapped;
    struct point *points;
    struct matter matter; /* of the mapped particles, in the other state */
};

void probe_init(struct probe *probe, const struct change *change, const struct kernel *kernel,
                enum direction direction);
void probe_free(struct probe *probe);

/* Sees the particles from `origin`, leaving out the one that plays the solute, if any does. */
void probe_see(struct probe *probe, struct configuration configuration, struct point origin,
               uint32_t solute);

/* Sees them from the origin or, where the solute is mobile, from each of its species in turn. */
void probe_see_from_solute(struct probe *probe, const struct state *sampled,
                           struct configuration configuration, uint64_t turn);

/* False if the pairs' energy is the same before and after, so that the work does not need it. */
bool probe_needs_pairs(const struct probe *probe, const struct map *map);

/* The work in its own sign. `pair_energy` is that of the particles seen. */
double probe_work(struct probe *probe, const struct map *map, double pair_energy);
double probe_operations(const struct probe *probe, const struct map *map);

/* True if the map's image of this direction's state misses part of the other state. */
bool work_is_invalid(const struct change *change, const struct map_spec *map,
                     enum direction direction);

/* True if hard spheres do the same. Both directions' weights vanish on what either misses, so the
 * two-sided estimate holds, and only this direction's exponential average does not. */
bool one_side_is_invalid(const struct change *change, const struct map_spec *map,
                         enum direction direction);
