/* What a particle feels from whatever is fixed at the origin. A zeroed field is none. */
#pragma once

#include "worker/model/potential.h"

#include <math.h>

/* weight * u(r / size) */
struct field_term {
    const struct potential *potential;
    double weight;
    double inverse_size2;
};

struct field {
    double cavity_radius;
    double solute_size; /* its sigma */
    int term_count;     /* 1 for a solute; 2 for one on its way to another shape */
    struct field_term terms[2];
};

/* The solute at `share` of the way from one to another: its size goes linearly from one sigma to
 * the other, and its shape is the mixture of the two at that size. `from` may be NULL. */
struct field field_between(const struct potential *from, const struct potential *to, double share);

static inline bool field_present(const struct field *field)
{
    return field->cavity_radius || field->term_count;
}

static inline double field_energy(const struct field *field, double r2)
{
    double energy = r2 < field->cavity_radius * field->cavity_radius ? INFINITY : 0;
    for (const struct field_term *term = field->terms; term < field->terms + field->term_count;
         term++) {
        double own = potential_energy(term->potential, r2 * term->inverse_size2);
        energy += term->potential->hard && own ? INFINITY : term->weight * own;
    }
    return energy;
}

/* The distance within which the energy is above `energy`; 0 if it never is. */
double field_core_radius(const struct field *field, double energy);

/* The distance beyond which it is 0. */
double field_reach(const struct field *field);

/* The distance within which the energy is infinite. */
static inline double field_hard_radius(const struct field *field)
{
    for (int i = 0; i < field->term_count; i++)
        if (field->terms[i].potential->hard)
            return field->solute_size;
    return field->cavity_radius;
}

/* The integral of 1 - exp(-u) over all space. NaN if the field reaches beyond `half_box`. */
double field_excluded_volume(const struct field *field, double half_box);
