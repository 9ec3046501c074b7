/* Scales a crystal's displacements, as stiffer springs or a lower temperature narrow them. They add
 * up to 0, so N - 1 of them are free. */
#include "worker/maps/map.h"

static double apply(const struct map *map, enum direction direction, struct view *view)
{
    double factor = direction == FORWARD ? map->factor : 1 / map->factor;
    for (uint32_t i = 0; i < view->count; i++)
        view->positions[i] = scaled(factor, view->positions[i]);
    return 3 * (view->count - 1.0) * log(factor);
}

static double operations(const struct map *map, uint32_t particles)
{
    enum { A_PARTICLE = 10 };
    (void)map;
    return (double)particles * A_PARTICLE;
}

struct map map_of_displacements(double factor)
{
    static const struct map_kind kind = {.apply = apply, .operations = operations};
    return (struct map){&kind, .factor = factor};
}
