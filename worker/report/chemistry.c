#include "worker/report/chemistry.h"

#include "common/constants.h"
#include "common/job/outline.h"
#include "common/memory.h"
#include "worker/model/ewald.h"

#include <stdlib.h>

void add_molar_energies(struct figures *result, struct best best, double kelvin,
                        double error_in_kelvin)
{
    if (kelvin && error_in_kelvin)
        best.error = error_in_kelvin / kelvin;
    add_physical(result, best, kelvin);
    if (kelvin)
        figures_add(result, "temperature", kelvin, NULL);
}

/* It is made if it is absent. */
static json_t *member_of(json_t *object, const char *key)
{
    if (!json_object_get(object, key))
        json_object_set_new(object, key, json_object());
    return json_object_get(object, key);
}

void add_molar_energy(struct figures *part, const char *key, double value, double error)
{
    char *error_key = format_text("%s_error", key);
    json_t *molar = physical_to_json((struct best){value, error}, 1), *figure;
    const char *unit;
    json_object_foreach (molar, unit, figure) {
        json_t *in_unit = member_of(member_of(part->object, "physical"), unit);
        json_object_set(in_unit, key, json_object_get(figure, "delta_f"));
        json_object_set(in_unit, error_key, json_object_get(figure, "error"));
    }
    json_decref(molar);
    free(error_key);
}

void add_solvation(struct figures *own, const struct system_spec *spec, struct best best)
{
    double unit = KJ_PER_MOL_AND_KELVIN * spec->scales.temperature;
    if (spec->scales.units == UNITS_REDUCED || !unit)
        return;
    figures_add_with_error(own, "solvation_free_energy", unit * best.delta_f, unit * best.error,
                           "There is no estimate: the warnings say why.");
}

/* rho kT exp(ΔF). A larger volume lowers both factors, so their errors are added outright. */
void add_henry_constant(struct figures *own, const struct system_spec *spec, double density,
                        struct summary volume, struct best best)
{
    bool physical = spec->scales.units != UNITS_REDUCED;
    double henry = density * system_spec_pressure_unit(spec) * exp(best.delta_f);
    double relative_error = best.error + sqrt(volume.variance) / volume.mean;
    const char *why = "A Henry constant needs an estimate, a density and a temperature.";
    figures_add_with_error(own, "henry_constant", henry, henry * relative_error, why);
    figures_add_json(own, "henry_constant_unit", json_string(physical ? "MPa" : "reduced"), NULL);
    figures_add_json(
        own, "henry_constant_convention",
        json_string("The solute's fugacity over its mole fraction, at infinite dilution."), NULL);
    if (!physical)
        return;
    double solubility = MEGAPASCAL_AN_ATMOSPHERE / henry;
    /* Henry's law is for a dilute solution. */
    bool dilute = !(solubility > 0.1);
    why = dilute ? why : "Under 1 atm the solution would not be dilute, so there is no solubility.";
    solubility = dilute ? solubility : NAN;
    figures_add_with_error(own, "solubility", solubility, solubility * relative_error, why);
}

void add_ewald(struct figures *own, const struct system_spec *spec, double volume)
{
    bool charged = false;
    for (int s = 0; s < spec->fluid.species_count; s++)
        charged |= species_is_charged(&spec->fluid.species[s]);
    if (!charged)
        return;
    struct cell cell = cube(isnan(volume) ? spec->box.length : cbrt(volume));
    struct ewald ewald = ewald_for(
        ewald_choose(fluid_spec_sites(&spec->fluid, site_is_charged), EWALD_ACCURACY), &cell);
    figures_add_json(own, "ewald",
                     json_pack("{sf sf sf si sI so*}", "accuracy", EWALD_ACCURACY, "alpha",
                               ewald.alpha / cell.length, "cutoff", ewald.cutoff * cell.length,
                               "largest_wave_number_squared", ewald.most_squared, "waves",
                               (json_int_t)ewald.wave_count - 1, "mesh",
                               *ewald.mesh ? json_integer(*ewald.mesh) : NULL),
                     NULL);
}
