/* The multistate Bennett estimator (Shirts and Chodera, J. Chem. Phys. 129, 124105, 2008). */
#pragma once

#include "worker/estimate/work.h"

/* Each array has an entry a state, counted from state 0, and then one for each sum. */
struct mbar {
    size_t states;
    double *free_energy;
    double *error, *error_independent;
    double *overlap; /* [i * states + j]: the chance that a sample of i is ascribed to j */
};

/* work[i * states + j] is the work from state i to state j. For each i these have the same rows,
 * and the one with j = i is not used. All but two states may have none. `guess` has a free energy
 * for each state. Each of the `sums` has a row of `weights`, one a state, which add up to 0. False
 * if the states do not overlap enough for a solution. Free it in either case. */
bool mbar_solve(struct mbar *mbar, const struct work *work, size_t states, const double *guess,
                const double *weights, size_t sums);
void mbar_free(struct mbar *mbar);

/* The same equations, where every state has rows and each row stands for its layout's `size` of
 * samples. `f` brings the guess and takes the free energies, of which the first stays. Both
 * matrices are [i * states + j]; to first order, samples with the shares p move f by
 * -inverse_hessian p. */
bool mbar_solve_weighted(const struct work *work, size_t states, double *f, double *overlap,
                         double *inverse_hessian);

static inline struct best mbar_figure(const struct mbar *mbar, size_t entry)
{
    return (struct best){mbar->free_energy[entry], mbar->error[entry]};
}
