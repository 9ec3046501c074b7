/* The paper's family for inserting a particle: the density after the map is exp(-m V(r)). It runs
 * from the identity at m = 0 to the map that is perfect for a dilute gas at m = 1. */
#include "worker/maps/psi_m.h"

#include "common/json.h"
#include "worker/maps/boltzmann.h"

#include <gsl/gsl_multifit.h>

/* Half-decades. The radius that psi_m clears grows only as m^(1/12), so these are close. */
const struct ladder full_ladder = {
    .count = LADDER_RUNGS,
    .m = {1e-5, 3e-5, 1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.3, 1},
};
const struct ladder short_ladder = {.count = 3, .m = {1e-5, 3e-4, 0.01}}, no_ladder = {0};

struct softened {
    const struct field *field;
    double m;
};

static double softened_energy(double psi, const void *context)
{
    const struct softened *softened = context;
    return softened->m * field_energy(softened->field, psi * psi);
}

static void build(struct map *map, const struct map_spec *spec, const struct change *change)
{
    if (!spec->m)
        return;
    struct softened softened = {state_main_field(&change->state[1]), spec->m};
    struct boltzmann boltzmann = {softened_energy, &softened, softened.field->solute_size, 8192};
    add_boltzmann_knots(&map->knots, &boltzmann, change->half_box, change->half_box);
    radial_map_finish(map);
}

const struct map_kind psi_m_map = {RADIAL_MAP(build), .has_m = true};

void ladder_add(struct map_spec *maps, size_t *count, const struct ladder *ladder)
{
    for (size_t rung = 0; rung < ladder->count; rung++)
        maps[(*count)++] = (struct map_spec){.type = MAP_PSI_M, .m = ladder->m[rung]};
}

/* The top of a least-squares parabola through the points; NaN if it has none. */
static double parabola_peak(const double *x, double *y, size_t count)
{
    enum { TERMS = 3 };
    if (count < TERMS)
        return NAN;
    double powers[LADDER_RUNGS * TERMS], c[TERMS], covariance[TERMS * TERMS], residual;
    for (size_t i = 0; i < count * TERMS; i++)
        powers[i] = pow(x[i / TERMS], (double)(i % TERMS));
    gsl_matrix_view design = gsl_matrix_view_array(powers, count, TERMS);
    gsl_matrix_view unused = gsl_matrix_view_array(covariance, TERMS, TERMS);
    gsl_vector_view values = gsl_vector_view_array(y, count), fit = gsl_vector_view_array(c, TERMS);
    gsl_multifit_linear_workspace *workspace = gsl_multifit_linear_alloc(count, TERMS);
    int failed = gsl_multifit_linear(&design.matrix, &values.vector, &fit.vector, &unused.matrix,
                                     &residual, workspace);
    gsl_multifit_linear_free(workspace);
    return !failed && c[2] < 0 ? -c[1] / (2 * c[2]) : NAN;
}

/* A pilot's overlaps are noisy and their peak is broad, so it is read from a parabola in
 * (ln m, ln overlap) through the best rung and its neighbours. */
double ladder_peak(const double overlap[LADDER_RUNGS])
{
    enum { NEIGHBOURS = 2 };
    const double *m = full_ladder.m;
    int best = LADDER_RUNGS / 2;
    for (int i = 0; i < LADDER_RUNGS; i++)
        if (overlap[i] > fmax(0, overlap[best]))
            best = i;
    double x[LADDER_RUNGS], y[LADDER_RUNGS];
    size_t count = 0;
    for (int i = 0; i < LADDER_RUNGS; i++)
        if (abs(i - best) <= NEIGHBOURS && overlap[i] > 0) {
            x[count] = log(m[i] / m[best]);
            y[count++] = log(overlap[i]);
        }
    double peak = parabola_peak(x, y, count);
    if (isnan(peak) || peak < x[0] || peak > x[count - 1])
        return m[best];
    /* Two digits say all that the pilot knows. */
    char rounded[NUMBER_TEXT_SIZE];
    snprintf(rounded, sizeof rounded, "%.2g", m[best] * exp(peak));
    return strtod(rounded, NULL);
}
