/* What the radial maps share. */
#pragma once

#include "worker/maps/map.h"

/* In order. A knot that rounding has left no higher than the last is skipped. */
void knots_add(struct knots *knots, double r_cubed, double psi_cubed);
void knots_free(struct knots *knots);

/* Ends the `build` of a map that has added its knots. */
void radial_map_finish(struct map *map);

double radial_map_apply(const struct map *map, enum direction direction, struct view *view);
double radial_map_operations(const struct map *map, uint32_t particles);
double radial_map_radius(const struct map *map, enum direction direction, double r);
void radial_map_free(struct map *map);

#define RADIAL_MAP(builder)                                                             \
    .build = (builder), .apply = radial_map_apply, .operations = radial_map_operations, \
    .radius = radial_map_radius, .free = radial_map_free, .is_radial = true

static inline double wall_of(const struct change *change, int state)
{
    return change->state[state].field->cavity_radius;
}
