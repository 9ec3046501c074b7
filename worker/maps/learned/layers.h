/* The layers of a learned map, and the calculus of one step, which they share. */
#pragma once

#include "common/buffer.h"
#include "common/job/job.h"
#include "worker/model/configuration.h"

#include <string.h>

struct learned_map {
    struct learned_spec spec;
    double usual_box;                  /* for the cost alone */
    double cube[2][MAX_LEARNED_KNOTS]; /* r^3 and psi^3 at the knots */
    double slope[MAX_LEARNED_KNOTS];   /* d(r^3)/d(psi^3) there */
    struct buffer *tape;               /* if not NULL, map_apply records its steps there */
};

/* One pass of the map over a configuration, or back over its tape. */
struct passage {
    const struct learned_map *map;
    enum direction direction;
    double box_length;
    struct vector *vectors; /* positions, or adjoints on the way back */
    size_t count;
    struct buffer *tape;
    union learned_weights *gradient;
};

/* `apply` returns the logarithm of its Jacobian. */
void radial_layer_init(struct learned_map *map, double wall);
double radial_layer_apply(const struct passage *passage);
void radial_layer_pull_back(const struct passage *passage);
double field_layer_apply(const struct passage *passage);
void field_layer_pull_back(const struct passage *passage);
double pair_layer_apply(const struct passage *passage, size_t layer);
void pair_layer_pull_back(const struct passage *passage, size_t layer);

static inline void tape_push(struct buffer *tape, const void *record, size_t size)
{
    if (tape)
        buffer_append(tape, record, size);
}

static inline void tape_pop(struct buffer *tape, void *record, size_t size)
{
    tape->size -= size;
    memcpy(record, tape->data + tape->size, size);
}

/* A product of many Jacobians, which takes a logarithm only when it nears the end of its range. */
struct product {
    double factor, logarithm;
};

static inline double product_log(struct product product)
{
    return product.logarithm + log(product.factor);
}

static inline void product_take(struct product *product, double factor)
{
    product->factor *= factor;
    if (product->factor < 1e-100 || product->factor > 1e100)
        *product = (struct product){1, product_log(*product)};
}

/* A step's function f at one point s, with its first two derivatives. */
struct curve {
    double value, slope, bend;
};

/* The s between `low` and `high` at which an increasing f(s) is `target`, by Newton's method kept
 * within a bracket. The last call of `f` is at that s. */
static inline double step_invert(struct curve (*f)(void *context, double s), void *context,
                                 double target, double low, double high)
{
    enum { NEWTON_STEPS = 12, MOST_STEPS = 80 };
    double s = target, tolerance = 1e-15 * (high - low);
    for (int steps = 1;; steps++) {
        struct curve at = f(context, s);
        double miss = at.value - target;
        if (fabs(miss) <= tolerance || steps == MOST_STEPS)
            return s;
        *(miss < 0 ? &low : &high) = s;
        s -= miss / at.slope;
        if (steps > NEWTON_STEPS || !(s > low && s < high))
            s = (low + high) / 2;
    }
}

/* A step took s to f(s; c) with a Jacobian exp(l(s; c)), or did the inverse. Its share of the
 * gradient by a parameter c is value * df/dc + log_jacobian * dl/dc. */
struct pull {
    double value, log_jacobian;
};

/* Turns the adjoint of the step's output into that of its input. `slope` is df/ds, and `rise`
 * dl/ds. */
static inline struct pull step_pull_back(bool inverse, double *adjoint, double slope, double rise)
{
    if (inverse) {
        *adjoint = (*adjoint + rise) / slope;
        return (struct pull){-*adjoint, 1};
    }
    struct pull pull = {*adjoint, -1};
    *adjoint = *adjoint * slope - rise;
    return pull;
}

/* The sine and cosine of a phase between -pi and pi, to double precision: Taylor's series at a
 * quarter of it, doubled twice. It has no branches, unlike the library's. */
static inline void wave_at(double phase, double *sine, double *cosine)
{
    double t = phase / 4, t2 = t * t, t4 = t2 * t2, t8 = t4 * t4;
    double s = t * (1 - t2 * (1.0 / 6) + t4 * (1.0 / 120 - t2 * (1.0 / 5040)) +
                    t8 * (1.0 / 362880 - t2 * (1.0 / 39916800) +
                          t4 * (1.0 / 6227020800 - t2 * (1.0 / 1307674368000))));
    double c =
        1 - t2 / 2 + t4 * (1.0 / 24 - t2 * (1.0 / 720)) +
        t8 * (1.0 / 40320 - t2 * (1.0 / 3628800) +
              t4 * (1.0 / 479001600 - t2 * (1.0 / 87178291200) + t4 * (1.0 / 20922789888000)));
    double half_sine = 2 * s * c, half_cosine = 1 - 2 * s * s;
    *sine = 2 * half_sine * half_cosine;
    *cosine = 1 - 2 * half_sine * half_sine;
}

/* The symmetric polynomials of b and c, by rising degree in each: 3 of degree 1, 6 of degree 2. */
static inline void symmetric_polynomials(double b, double c, double p[FIELD_POLYNOMIALS])
{
    double sum = b + c, product = b * c, squares = b * b + c * c, square = product * product;
    const double all[FIELD_POLYNOMIALS] = {1,
                                           sum,
                                           product,
                                           squares,
                                           product * sum,
                                           square,
                                           b * b * b + c * c * c,
                                           product * squares,
                                           square * sum,
                                           square * product};
    memcpy(p, all, sizeof all);
}

/* Their derivatives by b. */
static inline void symmetric_slopes(double b, double c, double p[FIELD_POLYNOMIALS])
{
    double bb = b * b, cc = c * c;
    const double all[FIELD_POLYNOMIALS] = {0,
                                           1,
                                           c,
                                           2 * b,
                                           2 * b * c + cc,
                                           2 * b * cc,
                                           3 * bb,
                                           (3 * bb + cc) * c,
                                           (3 * b + 2 * c) * b * cc,
                                           3 * bb * cc * c};
    memcpy(p, all, sizeof all);
}

static inline double inner(const double *a, const double *b, int count)
{
    double sum = 0;
#pragma GCC unroll 10
    for (int i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

static inline double *component(struct vector *v, int axis)
{
    return axis == 0 ? &v->x : axis == 1 ? &v->y : &v->z;
}
