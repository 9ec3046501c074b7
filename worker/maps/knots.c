#include "worker/maps/knots.h"

#include "common/memory.h"
#include "worker/maps/nearby.h"

#include <stdlib.h>

void knots_add(struct knots *knots, double r_cubed, double psi_cubed)
{
    size_t n = knots->count;
    if (n && !(r_cubed > knots->cube[0][n - 1] && psi_cubed > knots->cube[1][n - 1]))
        return;
    if (!(n & (n + 1)))
        for (int state = 0; state < 2; state++)
            knots->cube[state] = reallocate(knots->cube[state], 2 * n + 1, sizeof(double));
    knots->cube[0][n] = r_cubed;
    knots->cube[1][n] = psi_cubed;
    knots->count++;
}

void knots_free(struct knots *knots)
{
    free(knots->cube[0]);
    free(knots->cube[1]);
    free(knots->log_slope);
}

void radial_map_free(struct map *map)
{
    knots_free(&map->knots);
}

void radial_map_finish(struct map *map)
{
    struct knots *knots = &map->knots;
    knots->log_slope = allocate(knots->count, sizeof *knots->log_slope);
    for (size_t k = 0; k + 1 < knots->count; k++)
        knots->log_slope[k] = log(knots->cube[1][k + 1] - knots->cube[1][k]) -
                              log(knots->cube[0][k + 1] - knots->cube[0][k]);
    map->reach = knots->count >= 2 ? cbrt(knots->cube[0][knots->count - 1]) : 0;
}

static bool moves(const struct knots *knots, double cube)
{
    return knots->count >= 2 && cube < knots->cube[0][knots->count - 1];
}

/* The image of r^3, which must lie below the last knot, and the interval that holds it. */
static double map_cube(const struct knots *knots, enum direction direction, double cube,
                       size_t *interval)
{
    const double *from = knots->cube[direction], *to = knots->cube[!direction];
    size_t k = 0;
    for (size_t left = knots->count - 1; left > 1; left -= left / 2)
        k += from[k + left / 2] <= cube ? left / 2 : 0;
    *interval = k;
    double along = cube > from[k] ? (cube - from[k]) / (from[k + 1] - from[k]) : 0;
    return to[k] + along * (to[k + 1] - to[k]);
}

/* Of a positive number, to the last place or two, in a fraction of the time of cbrt. A third of its
 * bits is within 6% of the root, and each of Halley's steps cubes the error. */
static double cube_root(double cube)
{
    static const uint64_t two_thirds_of_one = 0x3FF0000000000000 / 3 * 2;
    union {
        double number;
        uint64_t bits;
    } guess = {cube};
    guess.bits = guess.bits / 3 + two_thirds_of_one;
    double root = guess.number;
    for (int step = 0; step < 3; step++)
        root += root * (cube - root * root * root) / (cube + 2 * root * root * root);
    return root;
}

/* Each loop is short, so that the processor has several particles in hand at once. */
static double map_nearby(const struct knots *knots, enum direction direction,
                         const struct nearby *nearby, struct vector *positions)
{
    double log_jacobian = 0, factor[NEARBY_BATCH];
    for (uint32_t k = 0; k < nearby->count; k++) {
        double cube = nearby->r2[k] * sqrt(nearby->r2[k]);
        factor[k] = 1;
        if (!moves(knots, cube))
            continue;
        size_t interval;
        double image = map_cube(knots, direction, cube, &interval);
        log_jacobian += knots->log_slope[interval];
        if (cube && image)
            factor[k] = image / cube;
        else /* The origin itself has no direction, so any will do. */
            positions[nearby->particle[k]] = (struct vector){cbrt(image), 0, 0};
    }
    for (uint32_t k = 0; k < nearby->count; k++)
        positions[nearby->particle[k]] =
            scaled(cube_root(factor[k]), positions[nearby->particle[k]]);
    return log_jacobian;
}

double radial_map_apply(const struct map *map, enum direction direction, struct view *view)
{
    double log_jacobian = 0;
    struct nearby nearby = {0};
    for (uint32_t first = 0; first < view->count; first += NEARBY_BATCH) {
        find_nearby(&nearby, view->positions, first, view->count, 1.001 * map->reach);
        log_jacobian += map_nearby(&map->knots, direction, &nearby, view->positions);
    }
    return direction == FORWARD ? log_jacobian : -log_jacobian;
}

double radial_map_operations(const struct map *map, uint32_t particles)
{
    enum { TO_MAP_A_PARTICLE = 70 };
    (void)map;
    return (double)particles * TO_MAP_A_PARTICLE;
}

double radial_map_radius(const struct map *map, enum direction direction, double r)
{
    size_t interval;
    return moves(&map->knots, r * r * r)
               ? cbrt(map_cube(&map->knots, direction, r * r * r, &interval))
               : r;
}
