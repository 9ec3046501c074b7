#include "worker/report/plots.h"
#include "common/memory.h"
#include "worker/protocols/phase/result.h"

#include <stdlib.h>

/* The one in the middle is the coexistence. */
enum { CROSSING_POINTS = 21 };

/* From the reference to the end. A step's figures stand at the window that it leads to. */
static json_t *path_of(const struct path_estimate *estimate)
{
    static const char *const keys[] = {"temperature", "density",     "springs",
                                       "hardness",    "free_energy", "free_energy_error",
                                       "overlap",     "convergence", "samples"};
    const struct phase_path *path = estimate->path;
    size_t count = path->count - END;
    double *columns = allocate(COUNT_OF(keys) * count, sizeof *columns);
    for (size_t row = 0; row < count; row++) {
        long s = path->count - 1 - (long)row;
        const struct phase_window *window = &path->windows[s];
        const struct finding *finding = &estimate->findings[s];
        struct summary excess = path_estimate_excess_at(estimate, s);
        bool is_ideal = window->is_reference && !estimate->phase->sites;
        double values[COUNT_OF(keys)] = {
            window->kt,
            is_ideal && !estimate->phase->is_hard ? 0 : phase_density(estimate->phase, window),
            window->stiffness,
            is_ideal ? 0 : window->hardness,
            excess.mean,
            sqrt(excess.variance),
            finding->step.overlap,
            finding->step.convergence,
            (double)finding->samples};
        for (size_t c = 0; c < COUNT_OF(keys); c++)
            columns[c * count + row] = values[c];
    }
    json_t *plot = json_pack("{ss ss}", "phase", estimate->phase->spec->name, "along",
                             estimate->phase->sites     ? "springs"
                             : estimate->phase->is_hard ? "hardness"
                                                        : "density");
    for (size_t c = 0; c < COUNT_OF(keys); c++)
        json_object_set_new(plot, keys[c], plot_series(columns + c * count, count));
    free(columns);
    return plot;
}

/* Of one phase, so far from coexistence: in y, or in pressure over kT. */
static struct phase_figures figures_beside(const struct path_estimate *estimates,
                                           const struct solution *solution, int p, double by)
{
    const struct system_spec *system = &estimates->phase->job->system;
    const struct surface *surface = &solution->surfaces[p];
    bool cools = searches_temperature(system);
    double y = solution->answer.y + (cools ? by : 0);
    return figures_at(estimates[p].phase, surface,
                      cools ? given_pressure(system, surface->kt * exp(-y))
                            : solution->answer.pressure_over_kt + by,
                      y);
}

static bool is_covered(const struct path_estimate *estimates, const struct solution *solution,
                       double by)
{
    double y = solution->answer.y + (solution->surfaces->cooling_step ? by : 0);
    bool covered = true;
    for (int p = 0; p < MOST_PHASES; p++)
        covered &=
            surface_covers(&solution->surfaces[p], figures_beside(estimates, solution, p, by).u, y);
    return covered;
}

/* How far from coexistence, on the side of this sign, the samples of both phases reach. */
static double reach_of(const struct path_estimate *estimates, const struct solution *solution,
                       double sign)
{
    enum { STEPS = 100 };
    const struct surface *surfaces = solution->surfaces;
    double farthest = surfaces->cooling_step;
    if (!farthest)
        farthest = 1.5 * fmin(surfaces[0].density_step * fabs(surfaces[0].pressure.c[1]),
                              surfaces[1].density_step * fabs(surfaces[1].pressure.c[1]));
    int steps = 0;
    while (steps < STEPS && is_covered(estimates, solution, sign * farthest * (steps + 1) / STEPS))
        steps++;
    return sign * farthest * steps / STEPS;
}

static json_t *crossing_of(const struct path_estimate *estimates, const struct solution *solution)
{
    const struct system_spec *system = &estimates->phase->job->system;
    bool cools = searches_temperature(system);
    double unit = system->pressure || isnan(system_spec_pressure_unit(system))
                      ? 0
                      : system_spec_pressure_unit(system);
    double rising = cools ? -1 : 1;
    double below = reach_of(estimates, solution, -rising),
           above = reach_of(estimates, solution, rising);
    double at[CROSSING_POINTS], potentials[MOST_PHASES][CROSSING_POINTS],
        less_mean[MOST_PHASES][CROSSING_POINTS];
    for (int i = 0; i < CROSSING_POINTS; i++) {
        double share = 2.0 * i / (CROSSING_POINTS - 1) - 1;
        double by = fabs(share) * (share < 0 ? below : above);
        at[i] = cools ? solution->answer.kt * exp(-by)
                      : (solution->answer.pressure_over_kt + by) * (unit ? unit : 1);
        for (int p = 0; p < MOST_PHASES; p++)
            potentials[p][i] = figures_beside(estimates, solution, p, by).chemical_potential;
        for (int p = 0; p < MOST_PHASES; p++)
            less_mean[p][i] = (potentials[p][i] - potentials[!p][i]) / 2;
    }
    return json_pack(
        "{ss so s[oo] s[oo] so}", "along",
        cools  ? "temperature"
        : unit ? "pressure"
               : "pressure_over_kt",
        "at", json_figures(at, CROSSING_POINTS), "chemical_potentials",
        json_figures(potentials[0], CROSSING_POINTS), json_figures(potentials[1], CROSSING_POINTS),
        "less_their_mean", json_figures(less_mean[0], CROSSING_POINTS),
        json_figures(less_mean[1], CROSSING_POINTS), "errors",
        json_figures((double[]){sqrt(path_estimate_excess_at(&estimates[0], END).variance),
                                sqrt(path_estimate_excess_at(&estimates[1], END).variance)},
                     MOST_PHASES));
}

json_t *whole_plots(const struct path_estimate *estimates, const struct solution *solution)
{
    int count = solution ? estimates->phase->job->system.whole.count : 0;
    json_t *paths = json_array();
    for (int p = 0; p < count; p++)
        json_array_append_new(paths, path_of(&estimates[p]));
    return json_pack("{s[] sn sn so so}", "estimates", "radial", "m_scan", "paths", paths,
                     "crossing",
                     count == MOST_PHASES ? crossing_of(estimates, solution) : json_null());
}
