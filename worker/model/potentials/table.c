/* A user's table. Steffen's spline, which never overshoots, goes through its rows, and is laid on
 * even intervals as cubics. Those cubics are the potential, for every kernel alike. Below the first
 * row the energy goes on rising in a straight line, and beyond the last it is 0. */
#include "common/memory.h"
#include "worker/model/potential.h"

#include <gsl/gsl_spline.h>
#include <math.h>

struct curve {
    gsl_spline *spline;
    double first, last;
};

static double curve_slope(const struct curve *curve, double r)
{
    if (r < curve->first)
        return -gsl_spline_eval(curve->spline, curve->first, NULL) / curve->first;
    return gsl_spline_eval_deriv(curve->spline, fmin(r, curve->last), NULL);
}

static double curve_value(const struct curve *curve, double r)
{
    double nearest = fmax(curve->first, fmin(r, curve->last));
    return gsl_spline_eval(curve->spline, nearest, NULL) +
           fmin(0, r - nearest) * curve_slope(curve, r);
}

/* Hermite's cubic. Slopes beyond three times the rise would overshoot a steep step, perhaps into a
 * well that the table does not have. */
static struct cubic cubic_between(const struct curve *curve, double from, double to, double kt)
{
    double start = curve_value(curve, from) / kt, rise = curve_value(curve, to) / kt - start;
    double most = 3 * fabs(rise) + 0.01;
    double a = fmax(-most, fmin(most, curve_slope(curve, from) * (to - from) / kt));
    double b = fmax(-most, fmin(most, curve_slope(curve, to) * (to - from) / kt));
    return (struct cubic){{start, a, 3 * rise - 2 * a - b, a + b - 2 * rise}};
}

/* Three-point Gauss is exact for r^2 times a cubic. */
static double integral_beyond(const struct curve *curve, const struct potential_spec *spec)
{
    double sum = 0;
    for (size_t row = 1; row < spec->rows; row++) {
        double from = fmax(spec->r[row - 1], spec->cutoff), half = (spec->r[row] - from) / 2;
        for (int node = -1; node <= 1 && half > 0; node++) {
            double r = from + half * (1 + node * sqrt(0.6));
            sum += half * (node ? 5.0 : 8.0) / 9 * 4 * M_PI * r * r * curve_value(curve, r);
        }
    }
    return sum;
}

static void prepare(struct potential *potential, const struct potential_spec *spec, double kt)
{
    struct curve curve = {gsl_spline_alloc(gsl_interp_steffen, spec->rows), spec->r[0],
                          spec->r[spec->rows - 1]};
    gsl_spline_init(curve.spline, spec->r, spec->u, spec->rows);
    double width = spec->cutoff / TABLE_INTERVALS;
    /* One more, for a distance that rounds to the cut-off itself. */
    potential->cubics = allocate(TABLE_INTERVALS + 1, sizeof *potential->cubics);
    for (int i = 0; i < TABLE_INTERVALS; i++)
        potential->cubics[i] = cubic_between(&curve, i * width, (i + 1) * width, kt);
    potential->cubics[TABLE_INTERVALS].c[0] = (float)(curve_value(&curve, spec->cutoff) / kt);
    potential->strength = 1;
    potential->table_beyond = integral_beyond(&curve, spec) / kt;
    gsl_spline_free(curve.spline);
}

static double place_of(const struct potential *potential, double r2)
{
    return fmin(TABLE_INTERVALS, sqrt(r2) / potential->cutoff * TABLE_INTERVALS);
}

static double energy(const struct potential *potential, double r2)
{
    double place = place_of(potential, r2), t = place - (int)place;
    const float *c = potential->cubics[(int)place].c;
    return c[0] + t * (c[1] + t * (c[2] + t * c[3]));
}

static double virial(const struct potential *potential, double r2)
{
    double place = place_of(potential, r2), t = place - (int)place;
    const float *c = potential->cubics[(int)place].c;
    return -place * (c[1] + t * (2 * c[2] + 3 * t * c[3]));
}

static double energy_beyond(const struct potential *potential)
{
    return potential->table_beyond;
}

const struct potential_form table_form = {
    .prepare = prepare,
    .energy = energy,
    .virial = virial,
    .energy_beyond = energy_beyond,
    .operations = 4,
};
