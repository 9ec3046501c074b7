/* Vectors of LANES numbers, in the compiler's portable notation. For the vector kernel alone. */
#pragma once

#include "worker/kernel/kernel.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

#define INLINE static inline __attribute__((always_inline))

/* avx2_kernel and "avx2", where KERNEL is avx2. */
#define OF_THIS_KERNEL(thing) JOINED(KERNEL, thing)
#define JOINED(kernel, thing) JOINED_NOW(kernel, thing)
#define JOINED_NOW(kernel, thing) kernel##_##thing
#define NAME_OF(kernel) QUOTED(kernel)
#define QUOTED(kernel) #kernel

typedef float floats __attribute__((vector_size(4 * LANES)));
typedef int32_t ints __attribute__((vector_size(4 * LANES)));
typedef uint32_t words __attribute__((vector_size(4 * LANES)));

INLINE floats load_floats(const float *from)
{
    floats lanes;
    memcpy(&lanes, from, sizeof lanes);
    return lanes;
}

INLINE words load_words(const uint32_t *from)
{
    words lanes;
    memcpy(&lanes, from, sizeof lanes);
    return lanes;
}

INLINE void store_floats(float *to, floats lanes)
{
    memcpy(to, &lanes, sizeof lanes);
}

INLINE void store_words(uint32_t *to, words lanes)
{
    memcpy(to, &lanes, sizeof lanes);
}

INLINE floats to_floats(ints lanes)
{
    return __builtin_convertvector(lanes, floats);
}

INLINE ints truncated(floats lanes)
{
    return __builtin_convertvector(lanes, ints);
}

/* The value where the comparison holds, and 0 elsewhere, also in place of infinities. */
INLINE floats where(ints holds, floats value)
{
    return (floats)(holds & (ints)value);
}

INLINE floats square_roots(floats lanes)
{
    for (int lane = 0; lane < LANES; lane++)
        lanes[lane] = __builtin_sqrtf(lanes[lane]);
    return lanes;
}

INLINE ints lane_indices(void)
{
    static const uint32_t numbers[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return (ints)load_words(numbers);
}

INLINE floats lane_numbers(void)
{
    return to_floats(lane_indices());
}

/* Each lane gets the one `by` further on, round the end. For a constant it is one instruction. */
INLINE words rolled_words(words lanes, int by)
{
    ints from = (lane_indices() + by) & (LANES - 1);
#ifdef __clang__
    return __builtin_shufflevector(lanes, from);
#else
    return __builtin_shuffle(lanes, from);
#endif
}

INLINE floats rolled(floats lanes, int by)
{
    return (floats)rolled_words((words)lanes, by);
}

INLINE float sum_of(floats lanes)
{
    typedef float four __attribute__((vector_size(16)));
    union {
        floats whole;
        four part[LANES / 4];
    } split = {lanes};
    four sum = split.part[0];
    for (int part = 1; part < LANES / 4; part++)
        sum += split.part[part];
    sum += __builtin_shufflevector(sum, sum, 2, 3, 2, 3);
    return sum[0] + sum[1];
}

/* The natural logarithm of positive, normal numbers, good to single precision: with the mantissa
 * m brought into [sqrt(1/2), sqrt(2)) and t = (m - 1)/(m + 1), ln m = 2 (t + t^3/3 + ...). */
INLINE floats logarithms(floats lanes)
{
    enum { MANTISSA_BITS = 23, BITS_OF_SQRT_HALF = 0x3F3504F3 };
    ints exponent = ((ints)lanes - BITS_OF_SQRT_HALF) >> MANTISSA_BITS;
    floats mantissa = (floats)((words)lanes - ((words)exponent << MANTISSA_BITS));
    floats t = (mantissa - 1) / (mantissa + 1), t2 = t * t;
    floats series = 2 + t2 * (2.0F / 3 + t2 * (2.0F / 5 + t2 * (2.0F / 7 + t2 * (2.0F / 9))));
    return to_floats(exponent) * 0.69314718F + t * series;
}

/* exp(x) for x below 88, good to single precision: x = k ln 2 + t with |t| < 0.35, and a series in
 * t. Below -80 it gives 0. */
INLINE floats exponentials(floats x)
{
    enum { MANTISSA_BITS = 23, BIAS = 127 };
    ints in_range = x > -80;
    x = where(in_range, x);
    ints biased = truncated(x * 1.44269504F + (BIAS + 0.5F));
    floats k = to_floats(biased - BIAS), t = x - k * 0.693359375F + k * 2.12194440e-4F;
    floats tail = 1.0F / 24 + t * (1.0F / 120 + t * (1.0F / 720 + t * (1.0F / 5040)));
    floats series = 1 + t * (1 + t * (0.5F + t * (1.0F / 6 + t * tail)));
    return where(in_range, series * (floats)(biased << MANTISSA_BITS));
}

struct lane_vectors {
    floats x, y, z;
};

INLINE struct lane_vectors pushed(struct lane_vectors force, floats by, struct lane_vectors along)
{
    return (struct lane_vectors){force.x + by * along.x, force.y + by * along.y,
                                 force.z + by * along.z};
}

INLINE struct vector sums_of(struct lane_vectors lanes)
{
    return (struct vector){sum_of(lanes.x), sum_of(lanes.y), sum_of(lanes.z)};
}

INLINE struct lane_vectors load_vectors(struct slot_vectors from, size_t slot)
{
    return (struct lane_vectors){load_floats(from.x + slot), load_floats(from.y + slot),
                                 load_floats(from.z + slot)};
}

INLINE void store_vectors(struct slot_vectors to, size_t slot, struct lane_vectors lanes)
{
    store_floats(to.x + slot, lanes.x);
    store_floats(to.y + slot, lanes.y);
    store_floats(to.z + slot, lanes.z);
}

INLINE void add_force(struct slot_vectors force, size_t slot, floats by, struct lane_vectors along)
{
    store_vectors(force, slot, pushed(load_vectors(force, slot), by, along));
}

/* A cell's shape. Where the symmetry is a constant, a loop has no more than it needs. */
struct lane_shape {
    enum symmetry symmetry;
    struct triple x, y, z;
};

INLINE struct lane_shape lane_shape_of(const struct cell *cell, enum symmetry symmetry)
{
    const struct matrix *shape = &cell->shape;
    return (struct lane_shape){symmetry, triple_of(shape->x), triple_of(shape->y),
                               triple_of(shape->z)};
}

/* From differences of coordinates to offsets, in ticks of the cell's length. */
INLINE struct lane_vectors offsets_of(struct lane_shape shape, words dx, words dy, words dz)
{
    floats x = to_floats((ints)dx), y = to_floats((ints)dy), z = to_floats((ints)dz);
    if (shape.symmetry == CUBIC)
        return (struct lane_vectors){x, y, z};
    if (shape.symmetry == ORTHORHOMBIC)
        return (struct lane_vectors){shape.x.x * x, shape.y.y * y, shape.z.z * z};
    return (struct lane_vectors){shape.x.x * x + shape.x.y * y + shape.x.z * z,
                                 shape.y.y * y + shape.y.z * z, shape.z.z * z};
}

struct lane_tensor {
    struct lane_vectors x, y, z;
};

/* Adds the virial of forces that are `push` times these offsets. */
INLINE struct lane_tensor stressed(struct lane_tensor tensor, floats push, struct lane_vectors d)
{
    return (struct lane_tensor){pushed(tensor.x, push * d.x, d), pushed(tensor.y, push * d.y, d),
                                pushed(tensor.z, push * d.z, d)};
}

INLINE void add_tensor(struct matrix *to, double unit, struct lane_tensor lanes)
{
    matrix_add(to, unit, (struct matrix){sums_of(lanes.x), sums_of(lanes.y), sums_of(lanes.z)});
}

struct phasors {
    floats cosine, sine;
};

/* Of 32-bit fractions of a turn, by Taylor's series at half the phase. */
INLINE struct phasors phasors_of(words phases)
{
    floats t = to_floats((ints)phases) * (float)(M_PI * 0x1p-32), t2 = t * t;
    floats s =
        t + t * t2 *
                (-1.0F / 6 +
                 t2 * (1.0F / 120 + t2 * (-1.0F / 5040 +
                                          t2 * (1.0F / 362880 + t2 * (-1.0F / 39916800 +
                                                                      t2 * (1.0F / 6227020800))))));
    floats c =
        1 + t2 * (-0.5F +
                  t2 * (1.0F / 24 +
                        t2 * (-1.0F / 720 + t2 * (1.0F / 40320 + t2 * (-1.0F / 3628800 +
                                                                       t2 * (1.0F / 479001600))))));
    return (struct phasors){c * c - s * s, 2 * s * c};
}
