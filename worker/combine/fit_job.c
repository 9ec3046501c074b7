/* Results of one system at several temperatures. What they are decides what is fitted. */
#include "worker/combine/critical_point.h"
#include "worker/combine/enthalpy.h"

#include <math.h>
#include <stdlib.h>

static bool combine_fit(struct combining *combining)
{
    struct fit_points points;
    bool sound = fit_points_read(&points, combining) &&
                 (isnan(points.point->density[LIQUID].delta_f) ? fit_enthalpy : fit_critical_point)(
                     &points, combining);
    free(points.point);
    return sound;
}

const struct combination fit_combination = {
    .note = "The answer is in thermodynamics or critical_point. Each point's own result has its "
            "estimates.",
    .combine = combine_fit,
};
