/* u(r) = 0 */
#include "worker/model/potential.h"

static double none_at(const struct potential *potential, double r2)
{
    (void)potential, (void)r2;
    return 0;
}

const struct potential_form ideal_form = {
    .energy = none_at,
    .virial = none_at,
    .operations = 0,
};
