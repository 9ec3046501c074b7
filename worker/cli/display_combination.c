#include "worker/cli/display_combination.h"

#include "common/json.h"
#include "common/memory.h"
#include "worker/cli/display_files.h"
#include "worker/cli/display_fit.h"
#include "worker/cli/display_network.h"
#include "worker/cli/display_profile.h"
#include "worker/cli/text.h"

static struct phrase molar_text(const json_t *figure, const char *unit)
{
    const json_t *molar = json_object_get(json_object_get(figure, "physical"), unit);
    return measured_or_exact(json_figure_at(molar, "delta_f"), json_figure_at(molar, "error"));
}

static void print_energy(FILE *out, const char *label, const json_t *figure)
{
    print_line(out, label, estimate_text(figure).text, " kT");
    if (!json_is_object(json_object_get(figure, "physical")))
        return;
    print_line(out, "", molar_text(figure, "kj_per_mol").text, " kJ/mol");
    print_line(out, "", molar_text(figure, "kcal_per_mol").text, " kcal/mol");
}

static void add_term(json_t *lines, const char *sign, const char *name, const json_t *term)
{
    json_t *line = add_line(lines);
    add_cell(line, sign);
    add_cell(line, name);
    add_cell(
        line,
        measured_or_exact(json_figure_at(term, "delta_f"), json_figure_at(term, "error")).text);
    add_cell(line, molar_text(term, "kj_per_mol").text);
    add_cell(line, molar_text(term, "kcal_per_mol").text);
    add_cell(line, string_at(term, "verdict"));
}

static void print_difference(FILE *out, const json_t *result)
{
    const json_t *legs = json_object_get(result, "legs"), *leg;
    const json_t *boresch = json_object_get(result, "boresch");
    if (boresch) {
        print_energy(out, "ΔG° binding", json_object_get(result, "binding"));
        print_line(
            out, "",
            phrase_of("at 1 mol/L; the terms below add up to %s", string_at(boresch, "direction"))
                .text,
            "");
    } else {
        print_energy(out, "ΔΔF", result);
    }
    print_line(out, "verdict", string_at(result, "verdict"), "\n");
    json_t *lines = json_pack("[[ssssss]]", "", "leg", "kT", "kJ/mol", "kcal/mol", "verdict");
    size_t index;
    json_array_foreach (legs, index, leg)
        add_term(lines, json_figure_at(leg, "sign") > 0 ? "+" : "-", string_at(leg, "name"), leg);
    if (boresch)
        add_term(lines, "+", "Boresch term", boresch);
    print_columns(out, lines);
    json_array_foreach (legs, index, leg) {
        fputs("\nThe leg ", out);
        print_words(out, string_at(leg, "name"));
        fputs(":\n", out);
        print_leg(out, json_object_get(leg, "result"));
    }
}

/* Each is known by a key of its result. */
static const struct display {
    const char *key;
    void (*print)(FILE *out, const json_t *result);
    void (*write_csv)(struct buffer *out, const json_t *result);
} displays[] = {
    {"legs", print_difference, nullptr},
    {"nodes", print_network, write_network_csv},
    {"profile", print_umbrella_profile, write_profile_csv},
    {"thermodynamics", print_thermodynamics, write_fit_csv},
    {"critical_point", print_critical_point, write_fit_csv},
};

static const struct display *display_of(const json_t *result)
{
    for (size_t i = 0; i < COUNT_OF(displays); i++)
        if (json_object_get(result, displays[i].key))
            return &displays[i];
    return nullptr;
}

bool print_combination(FILE *out, const json_t *result)
{
    const struct display *display = display_of(result);
    if (display)
        display->print(out, result);
    return display;
}

bool write_combination_csv(struct buffer *out, const json_t *result)
{
    const struct display *display = display_of(result);
    if (!display || !display->write_csv)
        return false;
    display->write_csv(out, result);
    return true;
}
