/* u(r) = C epsilon ((sigma/r)^n - (sigma/r)^m), with C such that the well is epsilon deep. */
#include "worker/model/potential.h"

#include <math.h>

static void prepare(struct potential *potential, const struct potential_spec *spec, double kt)
{
    (void)kt;
    double n = potential->n = spec->n, m = potential->m = spec->m;
    potential->strength = potential->epsilon * n / (n - m) * pow(n / m, m / (n - m));
}

static double energy(const struct potential *potential, double r2)
{
    double s2 = potential->sigma * potential->sigma / r2;
    return potential->strength * pow(s2, potential->m / 2) *
           (pow(s2, (potential->n - potential->m) / 2) - 1);
}

static double virial(const struct potential *potential, double r2)
{
    double s2 = potential->sigma * potential->sigma / r2, n = potential->n, m = potential->m;
    return potential->strength * pow(s2, m / 2) * (n * pow(s2, (n - m) / 2) - m);
}

static double energy_beyond(const struct potential *potential)
{
    double s = potential->sigma / potential->cutoff, n = potential->n, m = potential->m;
    return 4 * M_PI * potential->strength * pow(potential->cutoff, 3) *
           (pow(s, n) / (n - 3) - pow(s, m) / (m - 3));
}

const struct potential_form mie_form = {
    .prepare = prepare,
    .energy = energy,
    .virial = virial,
    .energy_beyond = energy_beyond,
    .operations = 4,
};
