/* Places in the periodic box. A coordinate is a 32-bit fraction of the box length, so that integer
 * wrap-around is the minimum image. The origin, where a cavity or solute sits, is 0. */
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

#define TICKS_A_BOX 4294967296.0

struct point {
    uint32_t x, y, z;
};

struct vector {
    double x, y, z;
};

/* The nearest image of `point` as seen from `origin`, in the units of `box_length`. */
static inline struct vector box_offset(struct point point, struct point origin, double box_length)
{
    double tick = box_length / TICKS_A_BOX;
    return (struct vector){tick * (int32_t)(point.x - origin.x),
                           tick * (int32_t)(point.y - origin.y),
                           tick * (int32_t)(point.z - origin.z)};
}

static inline uint32_t nearest_tick(double ticks)
{
    return (uint32_t)(int64_t)(ticks + copysign(0.5, ticks));
}

static inline struct point box_point(struct vector at, double box_length)
{
    double scale = TICKS_A_BOX / box_length;
    return (struct point){nearest_tick(at.x * scale), nearest_tick(at.y * scale),
                          nearest_tick(at.z * scale)};
}

static inline struct point point_plus(struct point at, struct point by)
{
    return (struct point){at.x + by.x, at.y + by.y, at.z + by.z};
}

static inline bool point_is(struct point a, struct point b)
{
    return a.x == b.x && a.y == b.y && a.z == b.z;
}

static inline double length_squared(struct vector v)
{
    return v.x * v.x + v.y * v.y + v.z * v.z;
}

static inline double dot(struct vector a, struct vector b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline struct vector scaled(double s, struct vector a)
{
    return (struct vector){s * a.x, s * a.y, s * a.z};
}

/* a + s b */
static inline struct vector plus(struct vector a, double s, struct vector b)
{
    return (struct vector){a.x + s * b.x, a.y + s * b.y, a.z + s * b.z};
}

static inline double sphere_volume(double radius)
{
    return 4 * M_PI / 3 * radius * radius * radius;
}

static inline double box_volume(double box_length)
{
    return box_length * box_length * box_length;
}

/* A box need not be a cube. Its `stretch` is each side over the box length, less 1, and leaves the
 * volume alone. */
static inline struct vector stretched(struct vector a, struct vector stretch)
{
    return (struct vector){a.x * (1 + stretch.x), a.y * (1 + stretch.y), a.z * (1 + stretch.z)};
}

static inline double shortest_side(double box_length, struct vector stretch)
{
    return box_length * (1 + fmin(stretch.x, fmin(stretch.y, stretch.z)));
}
