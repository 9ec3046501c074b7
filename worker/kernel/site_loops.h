/* The loops over the sites of molecules, and what they work on. */
#pragma once

#include "worker/kernel/neighbours.h"
#include "worker/kernel/waves.h"

enum site_force { LENNARD_JONES, SCREENED_COULOMB };

/* The Lennard-Jones terms of one type of site with each slot. With x = r^6 / sigma^6 + softness,
 * the energy is strength (1/x^2 - 1/x) - shift. */
struct core_row {
    float *strength, *inverse_sigma2, *shift;
};

/* Beutler's soft core, by which a solute that is only partly there can be entered. */
static inline double softness_of(double presence)
{
    return 0.5 * (1 - presence);
}

enum { SCREENING_TERMS = 14, ROUGH_SCREENING_TERMS = 10 };

/* erf(alpha r)/r, and its -d/dr over r, with r in ticks. They are polynomials in
 * 2 r^2 / cutoff^2 - 1, with the constant first. */
struct screening {
    float energy[SCREENING_TERMS], force[SCREENING_TERMS];
    float rough_force[ROUGH_SCREENING_TERMS]; /* good enough within a trajectory */
};

/* One force between the sites of different molecules. A slot's weight is its presence or its
 * charge. */
struct site_pairs {
    enum site_force force;
    const struct site_loops *loops;
    struct site_slots slots;
    double cutoff; /* over the cell's length */
    struct neighbour_list list;
    bool is_listed;
    struct span *spans; /* scratch */

    struct core_row *rows; /* for each type; they allow for the slots' presence */
    float *softness;       /* of each slot */

    struct ewald ewald;
    struct screening screening;
};

/* One more site. It does not feel those of its molecule. */
struct trial_site {
    struct point at;
    struct site site;
};

struct site_loops {
    /* The virial is that of Lennard-Jones alone, and the tensor is for a fixed alpha. The list must
     * be up to date. Forces are added to those of the slots. */
    struct totals (*pairs)(const struct site_pairs *pairs, struct wanted wanted);
    double (*energy_at)(const struct site_pairs *pairs, const struct trial_site *trial);

    /* The first sets the waves' sums. The second returns their energy in a cell of volume 1, and
     * adds the forces there to those of the slots. */
    void (*sum_waves)(struct waves *waves);
    double (*waves)(struct waves *waves, struct wanted wanted);
};

extern const struct site_loops reference_site_loops;
