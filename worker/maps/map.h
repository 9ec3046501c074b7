/* Bijective maps from the configurations of state 0 onto those of state 1. */
#pragma once

#include "common/job/job.h"
#include "worker/model/state.h"
#include "worker/model/view.h"

struct map;

struct map_kind {
    /* Both NULL for the identity. `apply` returns the logarithm of its Jacobian. */
    void (*build)(struct map *map, const struct map_spec *spec, const struct change *change);
    double (*apply)(const struct map *map, enum direction direction, struct view *view);
    double (*operations)(const struct map *map, uint32_t particles); /* of `apply` */

    /* Of a radial map: psi(r) forward, and its inverse in reverse. */
    double (*radius)(const struct map *map, enum direction direction, double r);
    void (*free)(struct map *map);

    /* If the work's distributions are known for an ideal gas in a fixed box, sets their densities
     * at some work and returns true. May be NULL. */
    bool (*ideal_work)(const struct map_spec *spec, const struct change *change, double work,
                       double density[DIRECTIONS]);

    bool is_radial;  /* map_radius tells all that it does */
    bool has_m;      /* it is one of a family that a pilot run can scan */
    bool is_trained; /* a result says what it gains */
};

#define DECLARE(TYPE, name) extern const struct map_kind name##_map;
MAP_TYPES(DECLARE)
#undef DECLARE

const struct map_kind *map_kind(const struct map_spec *spec);

/* A radial map, r -> psi(r), piecewise linear in r^3. It has an exact inverse (swap the columns)
 * and an exact Jacobian (the slope), so a coarse one costs overlap but never biases the estimate.
 */
struct knots {
    size_t count;
    double *cube[2];   /* r^3 in state 0 and psi^3 in state 1; both end at the same value */
    double *log_slope; /* ln d(psi^3)/d(r^3) after each knot */
};

struct map {
    const struct map_kind *kind;
    double reach; /* half the shortest box in which it is a bijection; 0 if it moves nothing */
    struct knots knots;
    double factor; /* of a crystal's displacements */
    void *own;     /* of a kind that is not radial */
};

/* The spec must need nothing more. */
struct map map_build(const struct map_spec *spec, const struct change *change);

/* No job names this one. It scales a crystal's displacements from its lattice, and is a bijection
 * as long as they stay far below the cell's width. */
struct map map_of_displacements(double factor);

void map_free(struct map *map);

static inline bool map_moves_particles(const struct map *map)
{
    return map->reach || map->factor;
}

static inline bool map_is_identity(const struct map_spec *spec)
{
    return map_kind(spec) == &identity_map;
}

/* Maps the view forward or in reverse. Returns the logarithm of the Jacobian of what it did. */
static inline double map_apply(const struct map *map, enum direction direction, struct view *view)
{
    return map_moves_particles(map) ? map->kind->apply(map, direction, view) : 0;
}

/* psi(r) forward, and its inverse in reverse. */
static inline double map_radius(const struct map *map, enum direction direction, double r)
{
    return map->kind->radius ? map->kind->radius(map, direction, r) : r;
}
