#include "worker/protocols/solute/states.h"

#include "worker/report/figures.h"

static void add_mean(struct figures *figures, const char *key, struct summary summary, double unit,
                     const char *why_no_unit)
{
    const char *why = isfinite(unit) ? "There are too few samples." : why_no_unit;
    figures_add_with_error(figures, key, summary.mean * unit, sqrt(summary.variance) * unit, why);
}

static void add_densities(struct figures *figures, const struct ensemble *ensemble,
                          const struct system_spec *spec)
{
    const struct state *state = ensemble->state;
    struct summary density = ensemble_density(ensemble);
    add_mean(figures, "density", density, 1, NULL);
    if (spec->scales.mass && spec->scales.units != UNITS_REDUCED) {
        double mass = spec->scales.mass * state->mobile.total +
                      (state->member == NO_SPECIES ? 0 : spec->fluid.species[state->member].mass);
        add_mean(figures, "mass_density", density,
                 mass / state_particles(state) * DALTON_PER_CUBIC_ANGSTROM, NULL);
    }
    add_mean(figures, "volume", ensemble_volume(ensemble), 1, NULL);
}

static void add_acceptance(struct figures *figures, const char *key,
                           const struct ensemble *ensemble, enum move_type move)
{
    double acceptance = ensemble_acceptance(ensemble, move);
    if (!isnan(acceptance))
        figures_add(figures, key, acceptance, NULL);
}

json_t *state_to_json(const struct ensemble *ensemble, int number, const struct system_spec *spec)
{
    const struct potential *first = interactions_pair(ensemble->state->interactions, 0, 0);
    struct summary energy = ensemble_mean(ensemble, ENERGY);
    struct summary pressure = ensemble_mean(ensemble, PRESSURE);
    double epsilon = first->epsilon && !state_oriented(ensemble->state) ? first->epsilon : NAN;
    const char *not_reduced = "Only a potential with one epsilon has reduced units.";

    struct figures figures = figures_begin();
    figures_add_json(&figures, "state", json_integer(number), NULL);
    add_densities(&figures, ensemble, spec);
    add_mean(&figures, "energy_per_particle", energy, 1, NULL);
    add_mean(&figures, "pressure", pressure, system_spec_pressure_unit(spec),
             "A pressure needs a temperature.");
    add_mean(&figures, "reduced_energy_per_particle", energy, 1 / epsilon, not_reduced);
    add_mean(&figures, "reduced_pressure", pressure, pow(first->sigma, 3) / epsilon, not_reduced);
    figures_add(&figures, "acceptance",
                fmax(ensemble_acceptance(ensemble, MOVE_DISPLACEMENT),
                     ensemble_acceptance(ensemble, MOVE_TRAJECTORY)),
                NULL);
    figures_add(&figures, "step_size", ensemble_step(ensemble), NULL);
    add_acceptance(&figures, "volume_acceptance", ensemble, MOVE_VOLUME);
    add_acceptance(&figures, "swap_acceptance", ensemble, MOVE_SWAP);
    add_acceptance(&figures, "relocation_acceptance", ensemble, MOVE_RELOCATION);
    return figures_end(&figures);
}
