/* What the terms within a topology's molecules share. Their `own` is the setup, and each pair of
 * atoms is taken at its nearest image. */
#pragma once

#include "worker/forces/term.h"

/* One interaction, in the topology's units. */
struct listed {
    const struct topology *topology;
    const struct interaction *term;
    struct vector x[MAX_INTERACTION_ATOMS];     /* the first is 0 */
    struct vector force[MAX_INTERACTION_ATOMS]; /* 0 until a potential sets them */
};

/* The potential of one of the topology's lists. It returns the energy, and sets the forces. A term
 * has an array of these that ends with an empty one. */
struct listed_form {
    enum interaction_kind kind;
    double (*potential)(struct listed *listed);
};

/* nullptr if no molecule has any of these. */
void *listed_open(struct term_setup setup, const struct listed_form *forms);
struct totals listed_compute(const struct term_setup *setup, const struct listed_form *forms,
                             struct wanted wanted);

/* Which of the pairs within a molecule are meant. */
enum pair_choice { NOT_EXCLUDED, EXCLUDED_TOO };

/* Returns the energy of sites i and j at this squared distance, in kT, and sets its derivative by
 * that square. */
typedef double pair_potential(const void *own, uint32_t i, uint32_t j, double squared,
                              double *slope);

struct totals intramolecular_compute(const struct term_setup *setup, enum pair_choice choice,
                                     pair_potential *potential, const void *own,
                                     struct wanted wanted);

/* For an interaction of two atoms, with the energy's derivative by their squared distance. */
static inline void set_central_forces(struct listed *listed, double slope)
{
    listed->force[0] = scaled(2 * slope, listed->x[1]);
    listed->force[1] = scaled(-2 * slope, listed->x[1]);
}

double harmonic_spring(struct listed *listed);
