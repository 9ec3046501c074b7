#include "worker/maps/map.h"

const struct map_kind identity_map = {.is_radial = true};

/* It stands only until the pilots have chosen. */
const struct map_kind auto_map = {0};

const struct map_kind *map_kind(const struct map_spec *spec)
{
#define KIND(TYPE, name) &name##_map,
    static const struct map_kind *const kinds[] = {MAP_TYPES(KIND)};
    return kinds[spec->type];
}

struct map map_build(const struct map_spec *spec, const struct change *change)
{
    struct map map = {.kind = map_kind(spec)};
    if (map.kind->build)
        map.kind->build(&map, spec, change);
    return map;
}

void map_free(struct map *map)
{
    if (map->kind && map->kind->free)
        map->kind->free(map);
}
