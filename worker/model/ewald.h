/* The Ewald sum with conducting boundaries, in a cell of volume 1. Its parameters scale with the
 * cell, so the same ones serve at any volume, and energies go as 1/L. */
#pragma once

#include "worker/model/cell.h"

#include <stddef.h>

/* The Gaussian factors at which both sums are cut. */
#define EWALD_ACCURACY 1e-4
#define FINEST_EWALD_ACCURACY 1e-6

struct ewald_settings {
    double accuracy;
    int mesh; /* points along an edge; 0 to sum the waves directly, and all pairs */
};

/* The quicker way for so many charges. */
struct ewald_settings ewald_choose(long charges, double accuracy);

struct ewald {
    double alpha, cutoff;
    int mesh[3];      /* 0 if there is none */
    int most_squared; /* of the wave numbers n */
    size_t wave_count;
};

/* A cell that is no cube always has a mesh. */
struct ewald ewald_for(struct ewald_settings settings, const struct cell *cell);

/* erf(alpha r)/r, which is what all waves would give a pair; and -r d/dr of that. */
double ewald_screening(const struct ewald *ewald, double r);
double ewald_screening_virial(const struct ewald *ewald, double r);

/* That energy and virial for a pair within one molecule, on average over its orientations, from the
 * waves that are kept. Those that are not would hardly notice other molecules, so taking this out
 * in place of the whole removes most of the error of leaving them out. */
struct inner_terms {
    double energy, virial;
};
struct inner_terms ewald_inner_terms(const struct ewald *ewald, double r);

/* The same for all pairs of some charges, each with itself too, in a cell of this length. */
struct inner_terms ewald_inner_sum(const struct ewald *ewald, const struct vector *offsets,
                                   const double *charges, int count, double length);

/* The energy of the wave with this squared wave number is this times |sum of q exp(ikr)|^2. */
static inline double ewald_weight(const struct ewald *ewald, double squared)
{
    return squared ? exp(-pow(M_PI / ewald->alpha, 2) * squared) / (2 * M_PI * squared) : 0;
}

/* Adds that wave's virial tensor, but for a multiple of the unit matrix. */
static inline void ewald_add_wave_tensor(const struct ewald *ewald, struct matrix *tensor,
                                         struct vector number, double energy)
{
    matrix_add(tensor, -2 * energy * (1 / length_squared(number) + pow(M_PI / ewald->alpha, 2)),
               outer(number, number));
}
