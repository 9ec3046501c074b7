#include "worker/report/plots.h"
#include "worker/maps/knots.h"
#include "worker/protocols/solute/result.h"

enum { PSI_POINTS = 160 };

static double radial_range(const struct findings *findings)
{
    return findings->states->tallies->radial_range;
}

static json_t *psi_curve(const struct findings *findings, const struct map_spec *spec)
{
    if (!map_kind(spec)->is_radial)
        return json_null();
    struct map map = map_build(spec, findings->change);
    double wall = wall_of(findings->change, 0), r[PSI_POINTS], psi[PSI_POINTS];
    for (int i = 0; i < PSI_POINTS; i++) {
        /* Closer near the wall or origin, where a map is steepest. */
        r[i] = wall + (radial_range(findings) - wall) * pow(i / (PSI_POINTS - 1.0), 2);
        psi[i] = map_radius(&map, FORWARD, r[i]);
    }
    map_free(&map);
    return json_pack("{so so}", "r", plot_series(r, PSI_POINTS), "psi",
                     plot_series(psi, PSI_POINTS));
}

/* The density at each distance, over the mean density of the state that it is or stands in for. */
static json_t *radial_density(const struct findings *findings, int state, bool mapped)
{
    const struct ensemble *ensemble = &findings->states[state];
    double width = radial_range(findings) / RADIAL_BINS, observations = 0, g[RADIAL_BINS] = {0};
    for (long chain = 0; chain < ensemble->chains; chain++) {
        const struct tally *tally = &ensemble->tallies[chain];
        observations += (double)tally->observables.samples;
        for (int bin = 0; bin < RADIAL_BINS; bin++)
            g[bin] += (mapped ? tally->radial_mapped : tally->radial)[bin];
    }
    double hole = sphere_volume(wall_of(findings->change, mapped ? !state : state));
    double density = ensemble->state->mobile.total / (ensemble_volume(ensemble).mean - hole);
    for (int bin = 0; bin < RADIAL_BINS; bin++)
        g[bin] /= observations * density *
                  (sphere_volume((bin + 1) * width) - sphere_volume(bin * width));
    return plot_series(g, RADIAL_BINS);
}

static json_t *radial_densities(const struct findings *findings)
{
    double r[RADIAL_BINS];
    for (int bin = 0; bin < RADIAL_BINS; bin++)
        r[bin] = (bin + 0.5) * radial_range(findings) / RADIAL_BINS;
    return json_pack("{so so so so so}", "r", plot_series(r, RADIAL_BINS), "state_0",
                     radial_density(findings, 0, false), "state_1",
                     radial_density(findings, 1, false), "state_0_mapped",
                     radial_density(findings, 0, true), "state_1_mapped",
                     radial_density(findings, 1, true));
}

/* The exact distributions at the histogram's centres, where they are known. */
static json_t *exact_work(const struct change *change, const struct map_spec *map,
                          const json_t *centres)
{
    const struct map_kind *kind = map_kind(map);
    if (state_potential(change->state)->cutoff || change->state->pressure || !kind->ideal_work)
        return json_null();
    double forward[MOST_PLOT_BINS], reverse[MOST_PLOT_BINS], density[DIRECTIONS];
    size_t bins = json_array_size(centres);
    for (size_t bin = 0; bin < bins; bin++) {
        if (!kind->ideal_work(map, change, json_number_value(json_array_get(centres, bin)),
                              density))
            return json_null();
        forward[bin] = density[FORWARD];
        reverse[bin] = density[REVERSE];
    }
    return json_pack("{so so}", "forward", plot_series(forward, bins), "reverse",
                     plot_series(reverse, bins));
}

static json_t *plots_of_maps(const struct findings *findings)
{
    size_t m;
    json_t *entry;
    json_array_foreach (findings->work_plots, m, entry) {
        json_t *histograms = json_object_get(entry, "work");
        json_object_set_new(histograms, "exact",
                            exact_work(findings->change, &findings->maps[m],
                                       json_object_get(histograms, "centre")));
        json_object_set_new(entry, "psi", psi_curve(findings, &findings->maps[m]));
    }
    return findings->work_plots ? json_incref(findings->work_plots) : json_array();
}

/* The steps' sums, against the system's coordinate. */
static json_t *path_plots(const struct simulation *simulation)
{
    const struct alchemy *alchemy = simulation->alchemy;
    double sums[MAX_STAGES + 1] = {0}, errors[MAX_STAGES + 1] = {0};
    json_t *places = json_pack("[[f]]", alchemy->kind->coordinate(alchemy, 0));
    size_t count = simulation->step_count;
    for (size_t s = 0; s < count; s++) {
        const struct findings *step = &simulation->steps[s];
        struct best best = estimate_best(&step->estimates[0]);
        sums[s + 1] = sums[s] + best.delta_f;
        errors[s + 1] = hypot(errors[s], best.error);
        json_array_append_new(places,
                              json_pack("[f]", alchemy->kind->coordinate(alchemy, step->share[1])));
    }
    return json_pack("{s[s] so s[{ss so so}] s[] sn}", "components",
                     alchemy->spec->traits & TRAIT_WALLS ? "radius" : "lambda", "lambda", places,
                     "free_energy", "name", "steps", "value", json_figures(sums, count + 1),
                     "error", json_figures(errors, count + 1), "dhdl", "overlap_matrix");
}

json_t *simulation_plots(const struct simulation *simulation)
{
    const struct findings *steps = simulation->steps;
    if (!simulation->in_stages)
        return json_pack("{so so sO?}", "estimates", plots_of_maps(steps), "radial",
                         steps->pass ? radial_densities(steps) : json_null(), "m_scan",
                         steps->m_scan);
    json_t *stages = simulation->step_count ? json_array() : json_null();
    for (size_t s = 0; s < simulation->step_count; s++)
        json_array_append_new(stages,
                              json_pack("{so so}", "estimates", plots_of_maps(&steps[s]), "radial",
                                        steps[s].pass ? radial_densities(&steps[s]) : json_null()));
    return json_pack("{s[] sn sn so so}", "estimates", "radial", "m_scan", "stages", stages, "path",
                     simulation->step_count ? path_plots(simulation) : json_null());
}
