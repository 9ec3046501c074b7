/* Three straight lines: the densities' difference to the power 1/beta against T (the scaling law),
 * their mean against T (the rectilinear diameter), and ln p against 1/T (Clausius and Clapeyron).
 * None is exact, so the points have equal weights, and the errors include the laws' own. */
#include "worker/combine/critical_point.h"

#include "common/memory.h"

#include <gsl/gsl_fit.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double ising_beta = 0.326;

/* Over the critical temperature: the coldest point that is fitted, the least that the hottest
 * should reach, and where a small box begins to matter. */
static const double coldest = 0.68, hot_enough = 0.8, too_hot = 0.96;

enum { FEWEST_TEMPERATURES = 3 };
enum quantity { TEMPERATURE, DENSITY, PRESSURE, QUANTITIES };
enum law { SCALING, DIAMETER, CLAPEYRON, LAWS };

struct line {
    double intercept, slope;
};

struct laws {
    struct line line[LAWS];
    double critical[QUANTITIES];
};

static double line_at(struct line line, double x)
{
    return line.intercept + line.slope * x;
}

static struct laws fit_laws(const struct fit_points *points)
{
    struct {
        double x[LAWS], y[LAWS];
    } *rows = allocate(points->count, sizeof *rows);
    for (size_t i = 0; i < points->count; i++) {
        const struct fit_point *point = &points->point[i];
        double t = point->temperature.delta_f, liquid = point->density[LIQUID].delta_f,
               vapour = point->density[VAPOUR].delta_f;
        rows[i] = (typeof(*rows)){{t, t, 1 / t},
                                  {pow(fabs(liquid - vapour), 1 / ising_beta),
                                   (liquid + vapour) / 2, log(point->pressure.delta_f)}};
    }
    struct laws laws;
    size_t stride = sizeof *rows / sizeof(double);
    double unused[4];
    for (enum law law = 0; law < LAWS; law++)
        gsl_fit_linear(&rows->x[law], stride, &rows->y[law], stride, points->count,
                       &laws.line[law].intercept, &laws.line[law].slope, unused, unused + 1,
                       unused + 2, unused + 3);
    free(rows);
    double critical = laws.critical[TEMPERATURE] =
        -laws.line[SCALING].intercept / laws.line[SCALING].slope;
    laws.critical[DENSITY] = line_at(laws.line[DIAMETER], critical);
    laws.critical[PRESSURE] = exp(line_at(laws.line[CLAPEYRON], 1 / critical));
    return laws;
}

static double fitted_density(const struct laws *laws, int phase, double temperature)
{
    double half = pow(fmax(0, line_at(laws->line[SCALING], temperature)), ising_beta) / 2;
    return line_at(laws->line[DIAMETER], temperature) + (phase == LIQUID ? half : -half);
}

/* Those that are not colder than `least`, and colder ones until there are enough. */
static struct fit_points hottest(const struct fit_points *all, double least)
{
    struct fit_points some = {all->point + all->count, 0, all->is_physical};
    while (some.count < all->count &&
           (distinct_temperatures(&some) < FEWEST_TEMPERATURES ||
            some.point[-1].temperature.delta_f >= fmin(least, some.point->temperature.delta_f))) {
        some.point--;
        some.count++;
    }
    return some;
}

static void add_shift(struct correlated *found, const double shift[QUANTITIES])
{
    for (int i = 0; i < QUANTITIES; i++)
        for (int j = 0; j < QUANTITIES; j++)
            found->covariance[i * QUANTITIES + j] += shift[i] * shift[j];
}

/* Each figure in turn is moved by a small part of its error. */
static void add_statistical_errors(struct correlated *found, const struct fit_points *points)
{
    static const double part = 1e-3;
    for (struct fit_point *one = points->point; one < points->point + points->count; one++) {
        struct best *figures[] = {&one->temperature, &one->pressure, &one->density[LIQUID],
                                  &one->density[VAPOUR]};
        for (size_t f = 0; f < COUNT_OF(figures); f++) {
            double value = figures[f]->delta_f, shift[QUANTITIES];
            figures[f]->delta_f += part * figures[f]->error;
            struct laws moved = fit_laws(points);
            figures[f]->delta_f = value;
            for (int q = 0; q < QUANTITIES; q++)
                shift[q] = (moved.critical[q] - found->value[q]) / part;
            add_shift(found, shift);
        }
    }
}

/* By how much the laws miss the critical points of real fluids: see docs/fits.md. */
static void add_errors_of_laws(struct correlated *found, const struct laws *laws,
                               const struct fit_points *points)
{
    const double *critical = laws->critical;
    double distance = 1;
    for (size_t i = 0; i < points->count; i++)
        distance -=
            points->point[i].temperature.delta_f / critical[TEMPERATURE] / (double)points->count;
    double of_temperature = 0.0022 + 0.28 * distance * distance,
           of_density = 0.012 + 0.125 * distance * distance;
    double of_pressure =
        1.2 * of_temperature * -laws->line[CLAPEYRON].slope / critical[TEMPERATURE];
    add_shift(found, (double[]){of_temperature * critical[TEMPERATURE], 0,
                                of_pressure * critical[PRESSURE]});
    add_shift(found, (double[]){0, of_density * critical[DENSITY], 0});
}

static void judge(const struct laws *laws, const struct fit_points *points,
                  struct combining *combining)
{
    /* Of the critical density. Real fluids follow the laws more closely than this. */
    static const double tolerance = 0.02;
    double critical = laws->critical[TEMPERATURE],
           reach = points->point[points->count - 1].temperature.delta_f / critical;
    if (reach < hot_enough)
        COMBINING_WARN(combining, VERDICT_UNCONVERGED, "far_from_critical",
                       "The hottest point is at only %.0f%% of the critical temperature. Add "
                       "points at about %.3g and %.3g.",
                       100 * reach, 0.82 * critical, 0.88 * critical);
    if (reach > too_hot)
        COMBINING_WARN(combining, VERDICT_UNCHECKED, "near_critical",
                       "The hottest point is at %.0f%% of the critical temperature. So close to "
                       "it, a small box shifts the densities, which the errors leave out. Drop the "
                       "points above %.3g, or compare two sizes.",
                       100 * reach, 0.95 * critical);
    for (const struct fit_point *one = points->point; one < points->point + points->count; one++)
        for (int phase = 0; phase < PHASES; phase++) {
            double miss =
                one->density[phase].delta_f - fitted_density(laws, phase, one->temperature.delta_f);
            if (fabs(miss) >
                3 * hypot(hypot(one->density[LIQUID].error, one->density[VAPOUR].error),
                          tolerance * laws->critical[DENSITY])) {
                COMBINING_WARN(combining, VERDICT_INCONSISTENT, "poor_fit",
                               "%.100s misses the fitted curve by %.0f%% of the critical density. "
                               "Look at the figure for a point that is out of line.",
                               one->name, 100 * fabs(miss) / laws->critical[DENSITY]);
                return;
            }
        }
}

static json_t *critical_point_of(const struct correlated *found,
                                 const double statistical[QUANTITIES], const json_t *point)
{
    static const char *const keys[] = {"temperature", "density", "pressure"};
    struct figures figures = figures_begin();
    json_t *alone = json_object();
    for (int q = 0; q < QUANTITIES; q++) {
        figures_add_with_error(&figures, keys[q], found->value[q], correlated_error(found, q),
                               nullptr);
        json_object_set_new(alone, keys[q], json_figure(statistical[q]));
    }
    double mass = json_typed_number(json_array_get(json_object_get(point, "mass_densities"), 0)) /
                  json_typed_number(json_array_get(json_object_get(point, "densities"), 0));
    figures_add_with_error(&figures, "mass_density", mass * found->value[DENSITY],
                           mass * correlated_error(found, DENSITY),
                           "A mass density needs the masses.");
    figures_add_json(&figures, "statistical_errors", alone, nullptr);
    json_t *units = json_object_get(point, "units");
    figures_add_json(&figures, "units", units ? json_incref(units) : json_string("reduced"),
                     nullptr);
    return figures_end(&figures);
}

/* The temperatures crowd toward the critical one, where the curve turns. */
static json_t *curve_of(const struct laws *laws, double lowest)
{
    double temperature[CURVE_POINTS], density[PHASES][CURVE_POINTS],
        critical = laws->critical[TEMPERATURE];
    for (int i = 0; i < CURVE_POINTS; i++) {
        temperature[i] = critical - (critical - lowest) * pow(1 - i / (CURVE_POINTS - 1.0), 3);
        for (int phase = 0; phase < PHASES; phase++)
            density[phase][i] = fitted_density(laws, phase, temperature[i]);
    }
    return json_pack("{so so so}", "temperature", json_figures(temperature, CURVE_POINTS), "liquid",
                     json_figures(density[LIQUID], CURVE_POINTS), "vapour",
                     json_figures(density[VAPOUR], CURVE_POINTS));
}

static bool closes(const struct laws *laws)
{
    return laws->line[SCALING].slope < 0 && laws->critical[DENSITY] > 0 &&
           isfinite(laws->critical[PRESSURE]);
}

bool fit_critical_point(const struct fit_points *all, struct combining *combining)
{
    if (combining_field(combining, "at"))
        return problem_set(combining->problem, "/system/at",
                           "at (--at) is for an enthalpy. Leave it out for a critical point.");
    if (distinct_temperatures(all) < FEWEST_TEMPERATURES)
        return problem_set(combining->problem, "/system/points",
                           "A critical point needs coexistence at three temperatures or more.");
    struct fit_points points = hottest(all, 0.75 * all->point[all->count - 1].temperature.delta_f);
    struct laws laws = fit_laws(&points);
    if (closes(&laws)) {
        points = hottest(all, coldest * laws.critical[TEMPERATURE]);
        laws = fit_laws(&points);
    }
    if (!closes(&laws))
        return problem_set(combining->problem, "/system/points",
                           "The two densities do not approach each other as the temperature rises. "
                           "Take a wider range, or longer runs.");
    struct correlated *found = &combining->values;
    *found = correlated_new(QUANTITIES);
    memcpy(found->value, laws.critical, sizeof laws.critical);
    add_statistical_errors(found, &points);
    double statistical[QUANTITIES];
    for (int q = 0; q < QUANTITIES; q++)
        statistical[q] = correlated_error(found, q);
    add_errors_of_laws(found, &laws, &points);
    fit_points_use(&points, combining);
    judge(&laws, &points, combining);
    figures_add_json(&combining->result, "critical_point",
                     critical_point_of(found, statistical, points.point->given), nullptr);
    figures_add_json(&combining->result, "curve",
                     curve_of(&laws, points.point->temperature.delta_f), nullptr);
    return true;
}
