/* The periodic cell, and places in it. A coordinate is a 32-bit fraction of an edge, so that
 * integer wrap-around is the minimum image. The origin, where a cavity or solute sits, is 0. */
#pragma once

#include "worker/model/vector.h"

#include <stdint.h>

#define TICKS_A_BOX 4294967296.0

struct point {
    uint32_t x, y, z;
};

/* The edges are the columns of `length` times `shape`. As in GROMACS and LAMMPS, the first lies
 * along x and the second in the xy plane. */
struct cell {
    double length;       /* the cube root of the volume */
    struct matrix shape; /* upper triangular, with determinant 1 */
    bool is_cube;
};

static inline struct cell cube(double length)
{
    return (struct cell){length, diagonal(1, 1, 1), true};
}

/* From an upper triangular matrix whose columns are the edges. */
struct cell cell_of_edges(struct matrix edges);

/* The same shape at another size. */
static inline struct cell cell_resized(struct cell cell, double length)
{
    cell.length = length;
    return cell;
}

static inline double cell_volume(const struct cell *cell)
{
    return cubed(cell->length);
}

enum symmetry { TRICLINIC, ORTHORHOMBIC, CUBIC };

static inline enum symmetry cell_symmetry(const struct cell *cell)
{
    bool is_tilted = cell->shape.x.y || cell->shape.x.z || cell->shape.y.z;
    return cell->is_cube ? CUBIC : is_tilted ? TRICLINIC : ORTHORHOMBIC;
}

bool cells_are_similar(const struct cell *a, const struct cell *b);

/* Of the wave with so many periods along each edge, in a cell of this shape and of volume 1. */
struct vector cell_wave_number(const struct cell *cell, struct vector periods);

/* The least distance between opposite faces. Wrap-around finds the nearest image of any point that
 * is within half of it. */
double cell_width(const struct cell *cell);

/* A bound on how long a vector of this length is in fractional coordinates. */
double cell_fraction(const struct cell *cell, double distance);

/* From `origin` to `point`, wrapped around. */
static inline struct vector ticks_between(struct point point, struct point origin)
{
    return (struct vector){(int32_t)(point.x - origin.x), (int32_t)(point.y - origin.y),
                           (int32_t)(point.z - origin.z)};
}

/* The nearest image of `point` as seen from `origin`. */
static inline struct vector cell_offset(const struct cell *cell, struct point point,
                                        struct point origin)
{
    struct vector offset = scaled(cell->length / TICKS_A_BOX, ticks_between(point, origin));
    return cell->is_cube ? offset : times(&cell->shape, offset);
}

static inline struct vector cell_position(const struct cell *cell, struct point point)
{
    return cell_offset(cell, point, (struct point){});
}

/* A vector in ticks along each edge. */
static inline struct vector cell_ticks(const struct cell *cell, struct vector a)
{
    const struct matrix *shape = &cell->shape;
    if (!cell->is_cube) {
        a.z /= shape->z.z;
        a.y = (a.y - shape->y.z * a.z) / shape->y.y;
        a.x = (a.x - shape->x.y * a.y - shape->x.z * a.z) / shape->x.x;
    }
    return scaled(TICKS_A_BOX / cell->length, a);
}

static inline uint32_t nearest_tick(double ticks)
{
    return (uint32_t)(int64_t)(ticks + copysign(0.5, ticks));
}

static inline struct point point_plus(struct point at, struct point by)
{
    return (struct point){at.x + by.x, at.y + by.y, at.z + by.z};
}

static inline struct point point_minus(struct point at, struct point by)
{
    return (struct point){at.x - by.x, at.y - by.y, at.z - by.z};
}

static inline bool point_is(struct point a, struct point b)
{
    return a.x == b.x && a.y == b.y && a.z == b.z;
}

static inline struct point nearest_point(struct vector ticks)
{
    return (struct point){nearest_tick(ticks.x), nearest_tick(ticks.y), nearest_tick(ticks.z)};
}

/* The point at an offset from another. */
static inline struct point cell_point(const struct cell *cell, struct point origin,
                                      struct vector offset)
{
    return point_plus(origin, nearest_point(cell_ticks(cell, offset)));
}
