#include "worker/cli/display_profile.h"

#include "common/csv.h"
#include "common/headline.h"
#include "common/json.h"
#include "worker/cli/text.h"

#include <math.h>

static const json_t *entry_at(const json_t *object, const char *key, size_t index)
{
    return json_array_get(json_object_get(object, key), index);
}

static struct phrase energy_text(const json_t *energies, size_t bin)
{
    return measured_or_exact(json_typed_number(entry_at(energies, "free_energy", bin)),
                             json_typed_number(entry_at(energies, "free_energy_error", bin)));
}

static void print_bins(FILE *out, const json_t *profile)
{
    const json_t *physical = json_object_get(profile, "physical");
    bool molar = json_is_object(physical);
    json_t *lines = json_pack("[[ss s* s* s]]", "position", "kT", molar ? "kJ/mol" : nullptr,
                              molar ? "kcal/mol" : nullptr, "samples");
    for (size_t bin = 0; entry_at(profile, "position", bin); bin++) {
        json_t *line = add_line(lines);
        add_cell(line,
                 phrase_of("%.5g", json_number_value(entry_at(profile, "position", bin))).text);
        add_cell(line, energy_text(profile, bin).text);
        for (const char *const *unit = molar_unit_keys; molar && *unit; unit++)
            add_cell(line, energy_text(json_object_get(physical, *unit), bin).text);
        add_cell(line,
                 phrase_of("%.0f", json_number_value(entry_at(profile, "samples", bin))).text);
    }
    print_columns(out, lines);
}

static void print_windows(FILE *out, const json_t *windows)
{
    json_t *lines = json_pack("[[sssssss]]", "centre", "k", "mean", "samples", "independent",
                              "overlap with next", "file");
    size_t index;
    const json_t *window;
    json_array_foreach (windows, index, window) {
        json_t *line = add_line(lines);
        add_cell(line, phrase_of("%g", json_figure_at(window, "centre")).text);
        add_cell(line, phrase_of("%.5g", json_figure_at(window, "force_constant")).text);
        add_cell(line, phrase_of("%.5g", json_figure_at(window, "mean")).text);
        add_cell(line, count_text(window, "samples").text);
        add_cell(line, phrase_of("%.0f", json_figure_at(window, "samples") /
                                             json_figure_at(window, "inefficiency"))
                           .text);
        add_cell(line, figure_text(window, "overlap").text);
        add_cell(line, string_at(entry_at(window, "files", 0), "name"));
        if (entry_at(window, "files", 1))
            add_cell(line, phrase_of("and %zu more",
                                     json_array_size(json_object_get(window, "files")) - 1)
                               .text);
    }
    print_columns(out, lines);
}

void print_umbrella_profile(FILE *out, const json_t *result)
{
    const json_t *profile = json_object_get(result, "profile"),
                 *windows = json_object_get(result, "windows");
    double period = json_figure_at(profile, "period");
    print_line(out, "profile",
               phrase_of("%zu bins from %zu windows, with its zero at %.5g",
                         json_array_size(json_object_get(profile, "position")),
                         json_array_size(windows), json_figure_at(profile, "zero"))
                   .text,
               isnan(period) ? "" : phrase_of(" and the period %g", period).text);
    print_line(out, "overlap", figure_text(result, "overlap").text, " at the least");
    print_line(out, "verdict", string_at(result, "verdict"), "\n");
    print_bins(out, profile);
    fputc('\n', out);
    print_windows(out, windows);
}

void write_profile_csv(struct buffer *out, const json_t *result)
{
    static const char *const keys[] = {"position", "free_energy", "free_energy_error", "samples",
                                       nullptr};
    static const char *const energies[] = {"free_energy", "free_energy_error", nullptr};
    const json_t *profile = json_object_get(result, "profile"),
                 *physical = json_object_get(profile, "physical");
    csv_write_keys(out, "", keys);
    for (const char *const *unit = molar_unit_keys; *unit; unit++)
        csv_write_keys(out, phrase_of("%s.", *unit).text, energies);
    csv_write_text(out, "verdict");
    csv_end_line(out);
    for (size_t bin = 0; entry_at(profile, "position", bin); bin++) {
        for (const char *const *key = keys; *key; key++)
            csv_write_value(out, entry_at(profile, *key, bin));
        for (const char *const *unit = molar_unit_keys; *unit; unit++)
            for (const char *const *key = energies; *key; key++)
                csv_write_value(out, entry_at(json_object_get(physical, *unit), *key, bin));
        csv_write_value(out, json_object_get(result, "verdict"));
        csv_end_line(out);
    }
}
