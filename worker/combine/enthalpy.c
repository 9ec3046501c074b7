/* With r = T/T0, the heat capacity is c + d (r - 1). The Gibbs-Helmholtz equation then gives
 *
 *     dG/kT = f + h (1/r - 1) + c (1 - 1/r - ln r) + d (ln r - (r - 1/r)/2),
 *
 * where h is the enthalpy at T0 over kT0. */
#include "worker/combine/enthalpy.h"

#include "common/constants.h"
#include "common/memory.h"
#include "worker/combine/fit.h"

#include <math.h>
#include <stdlib.h>

enum parameter { FREE_ENERGY, ENTHALPY, HEAT_CAPACITY, ITS_SLOPE, PARAMETERS };

/* Few data can tell d from 0, yet it shifts h. So it is taken to be 0 within this many times c. */
static const double plausible_slope = 3;

static const double room_temperature = 298.15;

static struct observation observation_at(double r, size_t parameters, struct best measured)
{
    return (struct observation){measured.delta_f,
                                measured.error,
                                parameters,
                                {{FREE_ENERGY, 1},
                                 {ENTHALPY, 1 / r - 1},
                                 {HEAT_CAPACITY, 1 - 1 / r - log(r)},
                                 {ITS_SLOPE, log(r) - (r - 1 / r) / 2}}};
}

/* `slope_error` counts only with all parameters. */
static bool solve(struct fit *fit, const struct fit_points *points, double at, size_t parameters,
                  double slope_error)
{
    struct observation *observations = allocate(points->count + 1, sizeof *observations);
    for (size_t i = 0; i < points->count; i++)
        observations[i] = observation_at(points->point[i].temperature.delta_f / at, parameters,
                                         points->point[i].free_energy);
    observations[points->count] = (struct observation){0, slope_error, 1, {{ITS_SLOPE, 1}}};
    correlated_free(&fit->parameters);
    *fit = (struct fit){.observations = observations,
                        .count = points->count + (parameters == PARAMETERS)};
    bool solved = fit_solve(fit, parameters);
    fit->observations = nullptr;
    free(observations);
    return solved;
}

static bool fit_curve(struct fit *fit, const struct fit_points *points, double at)
{
    if (distinct_temperatures(points) == 2)
        return solve(fit, points, at, HEAT_CAPACITY, 0);
    return solve(fit, points, at, ITS_SLOPE, 0) &&
           solve(fit, points, at, PARAMETERS,
                 plausible_slope * hypot(fit->parameters.value[HEAT_CAPACITY],
                                         correlated_error(&fit->parameters, HEAT_CAPACITY)));
}

static void judge(struct fit *fit, const struct fit_points *points, struct combining *combining)
{
    size_t temperatures = distinct_temperatures(points);
    if (temperatures < PARAMETERS)
        COMBINING_WARN(
            combining, VERDICT_UNCHECKED, "few_temperatures", "%s Take four or more.",
            temperatures == 2
                ? "With two temperatures, the enthalpy is a mean over the range between them."
                : "Three temperatures fix the curve, so nothing checks its form.");
    double freedom = (double)fit->freedom,
           factor = freedom ? scatter_factor(fit->chi_squared, freedom) : 1;
    correlated_widen(&fit->parameters, factor);
    if (factor > 1)
        COMBINING_WARN(combining,
                       scatter_chance(fit->chi_squared, freedom) < 0.001 ? VERDICT_INCONSISTENT
                                                                         : VERDICT_CONVERGED,
                       "poor_fit",
                       "The points miss the curve by more than their errors allow (χ² is %.3g for "
                       "%.0f degrees of freedom), so all errors were widened %.2g times. The range "
                       "may be too wide, or the phase may change within it.",
                       fit->chi_squared, freedom, factor);
}

static void add_scaled(struct figures *figures, const char *key, struct best best, double unit)
{
    figures_add_with_error(figures, key, unit * best.delta_f, unit * best.error,
                           "A heat capacity needs three temperatures.");
}

/* In these units for kT0 and for k. */
static void add_quantities(struct figures *figures, const struct correlated *found, double kt,
                           double k)
{
    struct best capacity = {NAN, NAN};
    if (found->count > HEAT_CAPACITY)
        capacity = correlated_sum(found, &(struct term){HEAT_CAPACITY, 1}, 1);
    add_scaled(figures, "free_energy", correlated_sum(found, &(struct term){FREE_ENERGY, 1}, 1),
               kt);
    add_scaled(figures, "enthalpy", correlated_sum(found, &(struct term){ENTHALPY, 1}, 1), kt);
    add_scaled(figures, "entropy",
               correlated_sum(found, (struct term[]){{ENTHALPY, 1}, {FREE_ENERGY, -1}}, 2), k);
    add_scaled(figures, "heat_capacity", capacity, k);
}

static json_t *in_molar_unit(const struct correlated *found, double kelvin, double k)
{
    struct figures figures = figures_begin();
    add_quantities(&figures, found, k * kelvin, k);
    return figures_end(&figures);
}

static json_t *thermodynamics_of(const struct fit *fit, const struct fit_points *points, double at)
{
    const struct correlated *found = &fit->parameters;
    const char *constant = json_string_value(json_object_get(points->point->given, "constant"));
    struct figures figures = figures_begin();
    figures_add(&figures, "temperature", at, nullptr);
    figures_add_json(&figures, "constant", json_string(constant ? constant : "pressure"), nullptr);
    add_quantities(&figures, found, 1, 1);
    figures_add(&figures, "chi_squared", fit->chi_squared, nullptr);
    figures_add_json(&figures, "degrees_of_freedom", json_integer((json_int_t)fit->freedom),
                     nullptr);
    figures_add_json(
        &figures, "physical",
        points->is_physical
            ? json_pack("{so so}", "kj_per_mol", in_molar_unit(found, at, KJ_PER_MOL_AND_KELVIN),
                        "kcal_per_mol",
                        in_molar_unit(found, at, KJ_PER_MOL_AND_KELVIN / JOULE_A_CALORIE))
            : nullptr,
        "Physical units need a temperature in kelvin.");
    return figures_end(&figures);
}

static json_t *curve_of(const struct correlated *found, double at, double lowest, double highest)
{
    double temperature[CURVE_POINTS], value[CURVE_POINTS], error[CURVE_POINTS];
    for (int i = 0; i < CURVE_POINTS; i++) {
        temperature[i] = lowest + (highest - lowest) * i / (CURVE_POINTS - 1);
        struct observation there =
            observation_at(temperature[i] / at, found->count, (struct best){});
        struct best fitted = correlated_sum(found, there.term, there.count);
        value[i] = fitted.delta_f;
        error[i] = fitted.error;
    }
    return json_pack("{so so so}", "temperature", json_figures(temperature, CURVE_POINTS),
                     "delta_f", json_figures(value, CURVE_POINTS), "error",
                     json_figures(error, CURVE_POINTS));
}

bool fit_enthalpy(const struct fit_points *points, struct combining *combining)
{
    double lowest = points->point->temperature.delta_f,
           highest = points->point[points->count - 1].temperature.delta_f;
    bool spans_room =
        points->is_physical && lowest <= room_temperature && room_temperature <= highest;
    double at = json_typed_number(combining_field(combining, "at"));
    at = !isnan(at) ? at : spans_room ? room_temperature : (lowest + highest) / 2;
    if (distinct_temperatures(points) < 2)
        return problem_set(combining->problem, "/system/points",
                           "All points have one temperature. An enthalpy needs at least two.");
    if (at < (1 - 1e-9) * lowest || at > (1 + 1e-9) * highest)
        return problem_set(combining->problem, "/system/at",
                           "at (--at) must lie among the points' temperatures, from %g to %g.",
                           lowest, highest);
    for (const struct fit_point *one = points->point; one < points->point + points->count; one++)
        if (!one->free_energy.error)
            return refuse_file(combining->problem, one->name, 0,
                               "This has an error of 0, and a fit weighs each point by its error.");
    struct fit fit = {};
    bool solved = fit_curve(&fit, points, at);
    combining->values = fit.parameters;
    if (!solved)
        return problem_set(
            combining->problem, "/system/points",
            "The points do not determine a curve. Their temperatures may lie too close together.");
    fit_points_use(points, combining);
    judge(&fit, points, combining);
    combining->kelvin = points->is_physical ? at : 0;
    combining->headline = correlated_sum(&fit.parameters, &(struct term){FREE_ENERGY, 1}, 1);
    figures_add_json(&combining->result, "thermodynamics", thermodynamics_of(&fit, points, at),
                     nullptr);
    figures_add_json(&combining->result, "curve", curve_of(&fit.parameters, at, lowest, highest),
                     nullptr);
    return true;
}
