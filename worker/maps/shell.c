/* Jarzynski's map for a cavity: it compresses the shell between the wall and an outer radius
 * evenly, psi^3 - R1^3 = c (r^3 - R0^3). */
#include "worker/maps/knots.h"

#include <gsl/gsl_randist.h>

static void build(struct map *map, const struct map_spec *spec, const struct change *change)
{
    knots_add(&map->knots, pow(wall_of(change, 0), 3), pow(wall_of(change, 1), 3));
    knots_add(&map->knots, pow(spec->outer_radius, 3), pow(spec->outer_radius, 3));
    radial_map_finish(map);
}

/* The work is -n ln c, with n, the particles in the shell, binomial. */
static bool ideal_work(const struct map_spec *spec, const struct change *change, double work,
                       double density[DIRECTIONS])
{
    double shell[2];
    for (int s = 0; s < 2; s++)
        shell[s] = sphere_volume(spec->outer_radius) - sphere_volume(wall_of(change, s));
    double step = log(shell[0] / shell[1]), n = round(work / step);
    for (int s = 0; s < 2; s++) {
        const struct state *state = &change->state[s];
        double inside = shell[s] / state_open_volume(state, state->cell.length);
        density[s] =
            n >= 0 && n <= state->mobile.total
                ? gsl_ran_binomial_pdf((unsigned)n, inside, state->mobile.total) / fabs(step)
                : 0;
    }
    return step;
}

const struct map_kind shell_map = {RADIAL_MAP(build), .ideal_work = ideal_work};
