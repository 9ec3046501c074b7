#include "worker/cli/display_whole.h"

#include "common/json.h"
#include "common/memory.h"

#include <math.h>
#include <string.h>

static const struct {
    const char *key, *label;
    const char *unit, *physical_unit;
} phase_lines[] = {
    {"free_energy", "free energy F/N", " (kT)", " (kT)"},
    {"excess_free_energy", "  its excess", " (kT)", " (kT)"},
    {"chemical_potential", "chemical potential μ", " (kT)", " (kT)"},
    {"excess_chemical_potential", "  its excess", " (kT)", " (kT)"},
    {"energy", "energy U/N", " (kT)", " (kT)"},
    {"entropy", "excess entropy S/N", " (k)", " (k)"},
    {"pressure", "pressure", "", " (MPa)"},
    {"density", "density", "", " (Å⁻³)"},
    {"mass_density", "mass density", "", " (g/cm³)"},
    {"lattice_constant", "lattice constant", "", " (Å)"},
};

const char *headline_symbol(const json_t *job)
{
    const char *type = string_at(json_object_get(job, "system"), "type");
    if (!strcmp(type, "phase"))
        return "F_ex/N";
    return strcmp(type, "coexistence") ? "ΔF" : "μ";
}

struct phrase headline_text(const json_t *figures)
{
    return phrase_of("%s = %s", headline_symbol(json_object_get(figures, "job")),
                     estimate_text(figures).text);
}

static bool is_physical(const json_t *result)
{
    return !strcmp(string_at(json_object_get(result, "job"), "units"), "angstrom_kelvin");
}

void print_coexistence(FILE *out, const json_t *result)
{
    const json_t *point = json_object_get(result, "coexistence");
    if (!json_is_object(point))
        return;
    bool physical = is_physical(result);
    double temperature = json_figure_at(point, "temperature");
    if (isfinite(temperature))
        print_line(out, "temperature", exact_or_twin_text(point, "temperature").text,
                   physical ? " K" : "");
    if (isfinite(json_figure_at(point, "pressure")))
        print_line(out, "pressure", exact_or_twin_text(point, "pressure").text,
                   physical                ? " MPa"
                   : isfinite(temperature) ? ""
                                           : " kT a unit of volume");
    print_line(out, "latent heat", twin_text(point, "latent_heat").text, " kT a particle");
    const json_t *molar = json_object_get(json_object_get(point, "physical"), "kj_per_mol");
    if (molar)
        print_line(out, "", twin_text(molar, "latent_heat").text, " kJ/mol");
    print_line(out, "error of Δμ", figure_text(point, "difference_error").text,
               " kT, which target_error bounds");
}

static json_t *phase_line(const json_t *phases, const char *label, const char *key)
{
    json_t *line = json_array();
    bool any = false;
    add_cell(line, label);
    for (size_t p = 0; p < json_array_size(phases); p++) {
        const json_t *phase = json_array_get(phases, p), *value = json_object_get(phase, key);
        any |= json_is_number(value) || json_is_string(value);
        add_cell(line, json_is_string(value)  ? string_at(phase, key)
                       : strcmp(key, "steps") ? exact_or_twin_text(phase, key).text
                                              : count_text(phase, key).text);
    }
    if (any)
        return line;
    json_decref(line);
    return NULL;
}

void print_phases(FILE *out, const json_t *result)
{
    json_t *one = json_object_get(result, "phase");
    json_t *phases = json_is_object(one) ? json_pack("[O]", one)
                                         : json_incref(json_object_get(result, "phases"));
    if (json_array_size(phases)) {
        json_t *lines = json_array();
        json_array_append_new(lines, phase_line(phases, "", "name"));
        for (size_t i = 0; i < COUNT_OF(phase_lines); i++) {
            const char *unit =
                is_physical(result) ? phase_lines[i].physical_unit : phase_lines[i].unit;
            struct phrase label = phrase_of("%s%s", phase_lines[i].label, unit);
            json_array_append_new(lines, phase_line(phases, label.text, phase_lines[i].key));
        }
        json_array_append_new(lines, phase_line(phases, "steps of the path", "steps"));
        fputc('\n', out);
        print_columns(out, lines);
        if (*string_at(one, "note"))
            print_wrapped(out, string_at(one, "note"));
    }
    json_decref(phases);
}
