/* Vectors and matrices in three dimensions. */
#pragma once

#include <math.h>

struct vector {
    double x, y, z;
};

/* In single precision, as forces and velocities are kept. */
struct triple {
    float x, y, z;
};

/* By its rows. */
struct matrix {
    struct vector x, y, z;
};

static inline struct vector vector_of(struct triple a)
{
    return (struct vector){a.x, a.y, a.z};
}

static inline struct triple triple_of(struct vector a)
{
    return (struct triple){(float)a.x, (float)a.y, (float)a.z};
}

static inline double dot(struct vector a, struct vector b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline double length_squared(struct vector a)
{
    return dot(a, a);
}

static inline struct vector cross(struct vector a, struct vector b)
{
    return (struct vector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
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

static inline void triple_add(struct triple *to, double s, struct vector a)
{
    *to = triple_of(plus(vector_of(*to), s, a));
}

static inline struct matrix diagonal(double x, double y, double z)
{
    return (struct matrix){{x, 0, 0}, {0, y, 0}, {0, 0, z}};
}

static inline struct matrix transposed(const struct matrix *m)
{
    return (struct matrix){
        {m->x.x, m->y.x, m->z.x}, {m->x.y, m->y.y, m->z.y}, {m->x.z, m->y.z, m->z.z}};
}

static inline struct vector times(const struct matrix *m, struct vector a)
{
    return (struct vector){dot(m->x, a), dot(m->y, a), dot(m->z, a)};
}

static inline double trace(const struct matrix *m)
{
    return m->x.x + m->y.y + m->z.z;
}

/* Adds s b. */
static inline void matrix_add(struct matrix *to, double s, struct matrix b)
{
    *to = (struct matrix){plus(to->x, s, b.x), plus(to->y, s, b.y), plus(to->z, s, b.z)};
}

static inline struct matrix outer(struct vector a, struct vector b)
{
    return (struct matrix){scaled(a.x, b), scaled(a.y, b), scaled(a.z, b)};
}

static inline double cubed(double length)
{
    return length * length * length;
}

static inline double sphere_volume(double radius)
{
    return 4 * M_PI / 3 * radius * radius * radius;
}
