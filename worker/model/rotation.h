/* Orientations, as unit quaternions. */
#pragma once

#include "worker/model/cell.h"

struct rotation {
    double w;
    struct vector v;
};

/* Where a molecule's first site is, and how it is turned about that. */
struct pose {
    struct point at;
    struct rotation turn;
};

static inline struct vector rotated(struct rotation q, struct vector a)
{
    struct vector twice = scaled(2, cross(q.v, a));
    return plus(plus(a, q.w, twice), 1, cross(q.v, twice));
}

/* Turns further about a fixed axis, by the angle |angle| up to terms in its fifth power. The
 * opposite angle undoes it exactly, which is all that a sampler needs. */
static inline struct rotation turned(struct rotation q, struct vector angle)
{
    struct vector half = scaled(0.5 + length_squared(angle) / 24, angle);
    struct rotation r = {q.w - dot(half, q.v), plus(plus(q.v, q.w, half), 1, cross(half, q.v))};
    double norm = 1 / sqrt(r.w * r.w + length_squared(r.v));
    return (struct rotation){norm * r.w, scaled(norm, r.v)};
}

/* An evenly drawn orientation, from an evenly drawn point (Shoemake's construction). */
static inline struct rotation rotation_of_point(struct point at)
{
    double share = (at.x + 0.5) / TICKS_A_BOX, a = sqrt(1 - share), b = sqrt(share);
    double first = 2 * M_PI / TICKS_A_BOX * at.y, second = 2 * M_PI / TICKS_A_BOX * at.z;
    return (struct rotation){a * cos(first), {a * sin(first), b * cos(second), b * sin(second)}};
}
