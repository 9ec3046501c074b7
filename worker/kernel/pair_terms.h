/* Each potential, a vector of pairs at a time. For the vector kernel alone. */
#pragma once

#include "worker/kernel/lanes.h"
#include "worker/kernel/slots.h"

/* All that a loop along one block needs. It is a copy, so that it can stay in registers. */
struct pairs {
    const uint32_t *x, *y, *z;
    const float *reach;
    struct pair_constants of;
    struct lane_shape shape;
};

/* What a loop is compiled for. Where these are constants, it has no more than it needs. */
struct variant {
    enum potential_type type;
    enum symmetry symmetry;
};

/* Makes virial times closeness times an offset in ticks into a force. */
INLINE double force_unit(const struct pair_constants *of, double box_length)
{
    return of->scale * TICKS_A_BOX / (of->sigma2 * box_length);
}

INLINE struct pairs pairs_between(struct variant variant, const struct slots *slots, int species,
                                  int block)
{
    return (struct pairs){slots->x,
                          slots->y,
                          slots->z,
                          slots->reach,
                          slots->pair[species][block],
                          lane_shape_of(&slots->cell, variant.symmetry)};
}

/* From the slots to a point, in ticks. */
INLINE struct lane_vectors offsets_to(const struct pairs *pairs, size_t slot, struct point at)
{
    return offsets_of(pairs->shape, at.x - load_words(pairs->x + slot),
                      at.y - load_words(pairs->y + slot), at.z - load_words(pairs->z + slot));
}

/* The floor of a millionth of sigma costs nothing, and keeps (sigma/r)^6 finite. */
INLINE floats squared_lengths(const struct pairs *pairs, struct lane_vectors d)
{
    return pairs->of.least_r2 + d.x * d.x + d.y * d.y + d.z * d.z;
}

/* A pair term is a chain of some 45 cycles of dependent instructions, more than a processor can
 * overlap by itself. So it is cut into stages, and a loop works on three vectors at once. */
INLINE floats distances_squared(const struct pairs *pairs, size_t slot, struct point at)
{
    return squared_lengths(pairs, offsets_to(pairs, slot, at));
}

/* (sigma/r)^2, or 0 out of reach. */
INLINE floats closeness(const struct pairs *pairs, size_t slot, floats r2)
{
    return where(r2 < load_floats(pairs->reach + slot), pairs->of.sigma2 / r2);
}

/* In units of the pair's scale, and 0 out of reach. */
struct terms {
    floats energy, virial;
};

INLINE struct terms cut_and_shifted(const struct pairs *pairs, floats s2, struct terms terms)
{
    return (struct terms){where(s2 > 0, terms.energy - pairs->of.shift),
                          where(s2 > 0, terms.virial)};
}

INLINE struct terms lennard_jones_terms(const struct pairs *pairs, floats s2)
{
    (void)pairs;
    floats s6 = s2 * s2 * s2;
    return (struct terms){s6 * s6 - s6, s6 * (12 * s6 - 6)};
}

INLINE struct terms ideal_terms(const struct pairs *pairs, floats s2)
{
    (void)pairs, (void)s2;
    return (struct terms){0};
}

INLINE struct terms wca_terms(const struct pairs *pairs, floats s2)
{
    return cut_and_shifted(pairs, s2, lennard_jones_terms(pairs, s2));
}

INLINE struct terms mie_terms(const struct pairs *pairs, floats s2)
{
    /* Held where the repulsion is e^60, so that sums stay finite. */
    floats log_s2 = logarithms(s2), most = (floats){0} + 60 / pairs->of.half_n;
    log_s2 = where(log_s2 < most, log_s2) + where(log_s2 >= most, most);
    log_s2 = where(s2 > 0, log_s2);
    floats repulsion = exponentials(pairs->of.half_n * log_s2),
           attraction = exponentials(pairs->of.half_m * log_s2);
    floats virial = 2 * (pairs->of.half_n * repulsion - pairs->of.half_m * attraction);
    return cut_and_shifted(pairs, s2, (struct terms){repulsion - attraction, virial});
}

INLINE struct terms hard_sphere_terms(const struct pairs *pairs, floats s2)
{
    floats gap = 1 / s2 - 1;
    struct terms terms = {where(gap < 0, OVERLAP_ENERGY(gap)),
                          where(gap >= 0, CONTACT_VIRIAL(gap, pairs->of.inverse_shell))};
    return cut_and_shifted(pairs, s2, terms);
}

INLINE struct terms table_terms(const struct pairs *pairs, floats s2)
{
    floats place = where(s2 > 0, pairs->of.intervals_a_sigma / square_roots(s2));
    ints interval = truncated(place);
    float gathered[4][LANES];
    for (int lane = 0; lane < LANES; lane++)
        for (int power = 0; power < 4; power++)
            gathered[power][lane] = pairs->of.cubics[interval[lane]].c[power];
    floats c[] = {load_floats(gathered[0]), load_floats(gathered[1]), load_floats(gathered[2]),
                  load_floats(gathered[3])};
    floats t = place - to_floats(interval);
    struct terms terms = {c[0] + t * (c[1] + t * (c[2] + t * c[3])),
                          -place * (c[1] + t * (2 * c[2] + 3 * t * c[3]))};
    return cut_and_shifted(pairs, s2, terms);
}

INLINE struct terms pair_terms(struct variant variant, const struct pairs *pairs, floats s2)
{
#define CASE(TYPE, name)   \
    case POTENTIAL_##TYPE: \
        return name##_terms(pairs, s2);
    switch (variant.type) {
        POTENTIAL_TYPES(CASE)
    }
#undef CASE
    __builtin_unreachable();
}

/* The virial times the closeness, which for Lennard-Jones has a shorter way. */
INLINE floats pair_push(struct variant variant, struct terms terms, floats s2)
{
    floats s4 = s2 * s2;
    return variant.type == POTENTIAL_LENNARD_JONES || variant.type == POTENTIAL_WCA
               ? s4 * s4 * (12 * (s4 * s2) - 6)
               : terms.virial * s2;
}
