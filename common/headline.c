#include "common/headline.h"

#include "common/json.h"

#include <math.h>
#include <string.h>

const char *const headline_keys[] = {"delta_f", "error", "overlap", "convergence", "verdict", NULL};
const char *const molar_unit_keys[] = {"kj_per_mol", "kcal_per_mol", NULL};

bool is_about_whole_phases(const json_t *job)
{
    const char *type = json_string_value(json_object_get(json_object_get(job, "system"), "type"));
    return type && (!strcmp(type, "phase") || !strcmp(type, "coexistence"));
}

static const struct sought {
    const char *quantity, *key, *error_key, *physical_unit;
} temperature = {"temperature", "temperature", "temperature_error", "K"},
  pressure = {"pressure", "pressure", "pressure_error", "MPa"},
  pressure_over_kt = {"pressure_over_kt", "pressure", "pressure_error", NULL};

json_t *headline_found(const json_t *result)
{
    const json_t *job = json_object_get(result, "job");
    const json_t *point = json_object_get(result, "coexistence");
    /* Hard spheres have no temperature. */
    const struct sought *sought = json_object_get(json_object_get(job, "system"), "pressure")
                                      ? &temperature
                                  : isnan(json_figure_at(point, "temperature")) ? &pressure_over_kt
                                                                                : &pressure;
    double value = json_figure_at(point, sought->key);
    if (isnan(value))
        return NULL;
    const char *units = json_string_value(json_object_get(job, "units"));
    bool physical = units && !strcmp(units, "angstrom_kelvin");
    return json_pack("{ss so so ss?}", "quantity", sought->quantity, "value", json_figure(value),
                     "error", json_figure(json_figure_at(point, sought->error_key)), "unit",
                     physical ? sought->physical_unit : NULL);
}
