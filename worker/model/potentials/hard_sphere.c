/* Hard spheres. An overlap has a finite but forbidding energy that grows with its depth, so that a
 * random start can find its way out. */
#include "worker/model/potential.h"

#include <math.h>

void hard_sphere_adjust(struct potential *potential, double shell, double hardness)
{
    potential->strength = hardness;
    potential->hard = hardness == 1;
    potential->inverse_shell = 1 / shell;
    potential->cutoff = potential->sigma * sqrt(1 + shell);
}

static void prepare(struct potential *potential, const struct potential_spec *spec, double kt)
{
    (void)spec, (void)kt;
    hard_sphere_adjust(potential, USUAL_CONTACT_SHELL, 1);
}

static double energy(const struct potential *potential, double r2)
{
    double gap = r2 / (potential->sigma * potential->sigma) - 1;
    return gap < 0 ? potential->strength * OVERLAP_ENERGY(gap) : 0;
}

static double virial(const struct potential *potential, double r2)
{
    double gap = r2 / (potential->sigma * potential->sigma) - 1;
    return gap < 0 ? 0 : potential->strength * CONTACT_VIRIAL(gap, potential->inverse_shell);
}

const struct potential_form hard_sphere_form = {
    .prepare = prepare,
    .energy = energy,
    .virial = virial,
    .operations = 1,
};
