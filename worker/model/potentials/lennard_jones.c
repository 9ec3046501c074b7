/* u(r) = 4 epsilon ((sigma/r)^12 - (sigma/r)^6). WCA is this, cut and shifted at its minimum. */
#include "worker/model/potential.h"

#include <math.h>

static void prepare(struct potential *potential, const struct potential_spec *spec, double kt)
{
    (void)kt;
    potential->strength = 4 * potential->epsilon;
    /* The unshifted loops are the leaner, and WCA's serve any shift. */
    potential->loops = spec->shift ? POTENTIAL_WCA : POTENTIAL_LENNARD_JONES;
}

static double sixth_power(const struct potential *potential, double r2)
{
    double square = potential->sigma * potential->sigma / r2;
    return square * square * square;
}

static double energy(const struct potential *potential, double r2)
{
    double s6 = sixth_power(potential, r2);
    return potential->strength * s6 * (s6 - 1);
}

static double virial(const struct potential *potential, double r2)
{
    double s6 = sixth_power(potential, r2);
    return 6 * potential->strength * s6 * (2 * s6 - 1);
}

static double energy_beyond(const struct potential *potential)
{
    double s3 = pow(potential->sigma / potential->cutoff, 3);
    return 16 * M_PI / 3 * potential->epsilon * pow(potential->sigma, 3) * (s3 * s3 * s3 / 3 - s3);
}

const struct potential_form lennard_jones_form = {
    .prepare = prepare,
    .energy = energy,
    .virial = virial,
    .energy_beyond = energy_beyond,
    .operations = 1,
};
const struct potential_form wca_form = {
    .prepare = prepare,
    .energy = energy,
    .virial = virial,
    .operations = 1,
};
