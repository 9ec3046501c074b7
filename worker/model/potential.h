/* Pair potentials. From here on energies are in kT and lengths in the job's own unit. */
#pragma once

#include "common/job/potential_spec.h"

#include <math.h>

/* Hard spheres, in terms of gap = r^2/sigma^2 - 1; macros, so that they also serve for vectors.
 * Their virial is sigma times the density of pairs at contact. The pairs in a thin shell give that
 * with weights that take out the density's slope and curvature. */
#define LEAST_OVERLAP_ENERGY 1000.0F
#define OVERLAP_ENERGY(gap) (LEAST_OVERLAP_ENERGY - 1e5F * (gap))
#define USUAL_CONTACT_SHELL 0.125
#define CONTACT_VIRIAL(gap, inverse_shell) \
    (2 * (inverse_shell) * (9 + (gap) * (inverse_shell) * (30 * (inverse_shell) * (gap) - 36)))

enum { TABLE_INTERVALS = 2048 };

struct cubic {
    float c[4];
};

struct potential;

/* One kind of potential, before any cut-off or shift. */
struct potential_form {
    /* Sets what this form needs beyond sigma, epsilon and the cut-off. */
    void (*prepare)(struct potential *potential, const struct potential_spec *spec, double kt);
    double (*energy)(const struct potential *potential, double r2);
    double (*virial)(const struct potential *potential, double r2); /* -r u'(r) */
    /* The integral of u over all space beyond the cut-off; NULL if the form has no tail. */
    double (*energy_beyond)(const struct potential *potential);
    double operations; /* of a pair in the vector kernel, where Lennard-Jones has 1 */
};

#define DECLARE(TYPE, name) extern const struct potential_form name##_form;
POTENTIAL_TYPES(DECLARE)
#undef DECLARE

struct potential {
    const struct potential_form *form;
    enum potential_type loops; /* the type whose vector loops compute it */
    double sigma;
    double epsilon;  /* 0 if the form has none */
    double strength; /* the factor in front of the formula */
    double cutoff;   /* 0 if there is no interaction */
    double shift;    /* subtracted inside the cut-off */
    bool tail_correction;
    bool hard;
    double inverse_shell; /* of hard spheres */
    double n, m;
    struct cubic *cubics; /* of a table, from 0 to the cut-off */
    double table_beyond;
};

struct potential potential_make(const struct potential_spec *spec, double temperature);
void potential_free(struct potential *potential);

/* Gives hard spheres another shell, and this share of their energy of overlap. Below 1 they can
 * enter each other, and are no longer hard. */
void hard_sphere_adjust(struct potential *potential, double shell, double hardness);

static inline double potential_energy(const struct potential *potential, double r2)
{
    return r2 < potential->cutoff * potential->cutoff
               ? potential->form->energy(potential, r2) - potential->shift
               : 0;
}

static inline double potential_virial(const struct potential *potential, double r2)
{
    return r2 < potential->cutoff * potential->cutoff ? potential->form->virial(potential, r2) : 0;
}

/* A sum of pair energies, made infinite if it holds an overlap of hard spheres. */
static inline double potential_hardened(const struct potential *potential, double energy)
{
    return potential->hard && energy > LEAST_OVERLAP_ENERGY / 2 ? INFINITY : energy;
}

/* What the cut-off does to one pair, times the volume, taking g(r) = 1 at it and beyond. */
struct tail {
    double energy; /* 0 without a tail correction */
    double jump;   /* what the step in u there adds to the pressure, times the volume again */
};
struct tail potential_tail(const struct potential *potential);

/* a + s b */
static inline struct tail tail_plus(struct tail a, double s, struct tail b)
{
    return (struct tail){a.energy + s * b.energy, a.jump + s * b.jump};
}
