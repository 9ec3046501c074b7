#include "worker/cli/display_fit.h"

#include "common/csv.h"
#include "common/headline.h"
#include "common/json.h"
#include "worker/cli/text.h"

#include <string.h>

static void print_basis(FILE *out, const json_t *result)
{
    size_t index, used = 0;
    const json_t *point;
    json_array_foreach (json_object_get(result, "points"), index, point)
        used += json_is_true(json_object_get(point, "used"));
    print_line(out, "fitted to", phrase_of("%zu of %zu points", used, index).text, "");
    print_line(out, "verdict", string_at(result, "verdict"), "");
}

static void add_quantity(json_t *lines, const json_t *found, const char *label, const char *key,
                         bool per_kelvin)
{
    static const char *const units[][3] = {{"kT", "kJ/mol", "kcal/mol"},
                                           {"k", "J/(mol K)", "cal/(mol K)"}};
    const json_t *physical = json_object_get(found, "physical");
    if (!json_is_number(json_object_get(found, key)))
        return;
    json_t *line = add_line(lines);
    add_cell(line, label);
    add_cell(line, phrase_of("%s %s", twin_text(found, key).text, units[per_kelvin][0]).text);
    for (int u = 0; json_is_object(physical) && molar_unit_keys[u]; u++) {
        const json_t *molar = json_object_get(physical, molar_unit_keys[u]);
        double factor = per_kelvin ? 1000 : 1;
        struct phrase figure =
            with_error(factor * json_figure_at(molar, key),
                       factor * json_figure_at(molar, phrase_of("%s_error", key).text));
        add_cell(line, phrase_of("%s %s", figure.text, units[per_kelvin][u + 1]).text);
    }
}

void print_thermodynamics(FILE *out, const json_t *result)
{
    const json_t *found = json_object_get(result, "thermodynamics");
    bool at_pressure = !strcmp(string_at(found, "constant"), "pressure");
    json_t *lines = json_array();
    add_quantity(lines, found, "free energy", "free_energy", false);
    add_quantity(lines, found, at_pressure ? "enthalpy" : "energy", "enthalpy", false);
    add_quantity(lines, found, "entropy", "entropy", true);
    add_quantity(lines, found, "heat capacity", "heat_capacity", true);
    print_columns(out, lines);
    fputc('\n', out);
    print_line(out, "at",
               phrase_of("T = %g%s and constant ", json_figure_at(found, "temperature"),
                         json_is_object(json_object_get(found, "physical")) ? " K" : "")
                   .text,
               at_pressure ? "pressure" : "volume");
    print_basis(out, result);
}

void print_critical_point(FILE *out, const json_t *result)
{
    const json_t *found = json_object_get(result, "critical_point");
    bool physical = strcmp(string_at(found, "units"), "reduced") != 0;
    print_line(out, "critical T", twin_text(found, "temperature").text, physical ? " K" : "");
    print_line(out, "pressure", twin_text(found, "pressure").text, physical ? " MPa" : "");
    if (json_is_number(json_object_get(found, "mass_density")))
        print_line(out, "density", twin_text(found, "mass_density").text, " g/cm³");
    else
        print_line(out, "density", twin_text(found, "density").text, physical ? " per Å³" : "");
    print_basis(out, result);
}

static void collect_numbers(json_t *columns, const char *prefix, json_t *object)
{
    const char *key;
    json_t *value;
    json_object_foreach (object, key, value)
        if (json_is_number(value))
            json_object_set(columns, phrase_of("%s%s", prefix, key).text, value);
}

void write_fit_csv(struct buffer *out, const json_t *result)
{
    json_t *columns = json_object(), *thermodynamics = json_object_get(result, "thermodynamics"),
           *value;
    collect_numbers(columns, "", thermodynamics);
    collect_numbers(columns, "", json_object_get(result, "critical_point"));
    for (const char *const *unit = molar_unit_keys; *unit; unit++)
        collect_numbers(columns, phrase_of("%s.", *unit).text,
                        json_object_get(json_object_get(thermodynamics, "physical"), *unit));
    json_object_set(columns, "verdict", json_object_get(result, "verdict"));
    const char *key;
    json_object_foreach (columns, key, value)
        csv_write_text(out, key);
    csv_end_line(out);
    json_object_foreach (columns, key, value)
        csv_write_value(out, value);
    csv_end_line(out);
    json_decref(columns);
}
