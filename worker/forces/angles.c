/* Angles that bend, with the Urey-Bradley springs between their ends. */
#include "worker/forces/listed.h"

#include <stdlib.h>

struct bend {
    struct vector a, b; /* from the middle atom to the ends */
    struct vector normal;
    double angle;
};

/* By the tangent, since the cosine loses half the digits of a nitrile's straight angle. */
static struct bend bend_of(const struct listed *listed)
{
    struct vector a = plus(listed->x[0], -1, listed->x[1]),
                  b = plus(listed->x[2], -1, listed->x[1]);
    struct vector normal = cross(a, b);
    double area = sqrt(length_squared(normal));
    return (struct bend){a, b, scaled(area ? 1 / area : 0, normal), atan2(area, dot(a, b))};
}

/* `slope` is dU/dθ. */
static void set_forces(struct listed *listed, const struct bend *bend, double slope)
{
    listed->force[0] = scaled(slope / length_squared(bend->a), cross(bend->normal, bend->a));
    listed->force[2] = scaled(slope / length_squared(bend->b), cross(bend->b, bend->normal));
    listed->force[1] = plus(scaled(-1, listed->force[0]), -1, listed->force[2]);
}

static double harmonic_angle(struct listed *listed)
{
    struct bend bend = bend_of(listed);
    double k = listed->term->spring.k, excess = bend.angle - listed->term->spring.rest;
    set_forces(listed, &bend, k * excess);
    return k * excess * excess / 2;
}

static double cosine_angle(struct listed *listed)
{
    struct bend bend = bend_of(listed);
    double k = listed->term->spring.k, excess = cos(bend.angle) - cos(listed->term->spring.rest);
    set_forces(listed, &bend, -k * excess * sin(bend.angle));
    return k * excess * excess / 2;
}

static const struct listed_form forms[] = {{HARMONIC_ANGLES, harmonic_angle},
                                           {COSINE_ANGLES, cosine_angle},
                                           {UREY_BRADLEY, harmonic_spring},
                                           {}};

static void *open_angles(struct term_setup setup)
{
    return listed_open(setup, forms);
}

static struct totals compute(void *own, struct wanted wanted)
{
    return listed_compute(own, forms, wanted);
}

const struct force_term angles_term = {
    .range = INTERNAL,
    .open = open_angles,
    .close = free,
    .compute = compute,
    .differs = interactions_differ,
};
