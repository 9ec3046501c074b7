#include "worker/cli/display.h"

#include "common/json.h"
#include "common/scan/table.h"
#include "worker/cli/display_combination.h"
#include "worker/cli/display_files.h"
#include "worker/cli/display_whole.h"
#include "worker/cli/text.h"

#include <math.h>
#include <string.h>

static bool is_whole(const json_t *result)
{
    return is_about_whole_phases(json_object_get(result, "job"));
}

static void print_chemistry(FILE *out, const json_t *result)
{
    if (!json_object_get(result, "henry_constant"))
        return;
    bool physical = !strcmp(string_at(result, "henry_constant_unit"), "MPa");
    print_line(out, "Henry's k", twin_text(result, "henry_constant").text,
               physical ? " MPa, fugacity over mole fraction" : "");
    if (isfinite(json_figure_at(result, "solubility")))
        print_line(out, "solubility", twin_text(result, "solubility").text,
                   ", the mole fraction under 1 atm of the gas");
}

static void print_headline(FILE *out, const json_t *result)
{
    const char *symbol = headline_symbol(json_object_get(result, "job"));
    bool unanswered = is_whole(result) && isnan(json_figure_at(result, "delta_f"));
    print_coexistence(out, result);
    print_line(out, symbol, unanswered ? "no answer" : estimate_text(result).text,
               unanswered ? "" : " kT");
    const json_t *physical = json_object_get(result, "physical");
    if (json_is_object(physical) && !unanswered) {
        print_line(out, json_object_get(result, "solvation_free_energy") ? "solvation" : "",
                   estimate_text(json_object_get(physical, "kj_per_mol")).text, " kJ/mol");
        print_line(out, "", estimate_text(json_object_get(physical, "kcal_per_mol")).text,
                   " kcal/mol");
    }
    print_end_states(out, result);
    if (isfinite(json_figure_at(result, "exact")))
        fprintf(out, "%-14s%.8g kT\n", "exact", json_figure_at(result, "exact"));
    if (json_is_object(json_object_get(result, "mbar")))
        print_line(out, "MBAR", estimate_text(json_object_get(result, "mbar")).text, " kT");
    print_chemistry(out, result);
    print_line(out, "overlap", figure_text(result, "overlap").text, "");
    print_line(out, "convergence", figure_text(result, "convergence").text, "");
    print_line(out, "verdict", string_at(result, "verdict"),
               json_is_false(json_object_get(result, "final")) ? " so far: the job has not finished"
                                                               : "");
}

static struct phrase map_text(const json_t *map)
{
    double m = json_figure_at(map, "m");
    return isfinite(m) ? phrase_of("%s %g", string_at(map, "type"), m)
                       : phrase_of("%s", string_at(map, "type"));
}

/* Returns whether the estimate was marked as not to be trusted. */
static bool print_estimate_cell(FILE *out, const json_t *figures, bool trusted)
{
    struct phrase cell = estimate_text(figures);
    bool marked = !trusted && isfinite(json_figure_at(figures, "delta_f"));
    if (marked)
        strncat(cell.text, " *", sizeof cell.text - strlen(cell.text) - 1);
    print_cell(out, cell.text, COLUMN);
    return marked;
}

static void print_estimates(FILE *out, const json_t *estimates, bool of_files)
{
    if (!json_array_size(estimates))
        return;
    fprintf(out, "\n%-14s%-*s%-*s%-*s%-10s%s\n", of_files ? "" : "map", COLUMN, "two-sided", COLUMN,
            "forward", COLUMN, "reverse", "overlap", "a");
    bool marked = false;
    size_t index;
    const json_t *entry;
    json_array_foreach (estimates, index, entry) {
        print_cell(out, of_files ? "" : map_text(json_object_get(entry, "map")).text, LABEL_WIDTH);
        marked |= print_estimate_cell(out, json_object_get(entry, "two_sided"),
                                      !strcmp(string_at(entry, "verdict"), "converged"));
        for (int side = 0; side < 2; side++) {
            const json_t *figures = json_object_get(entry, side ? "reverse" : "forward");
            marked |= print_estimate_cell(out, figures,
                                          json_is_true(json_object_get(figures, "reliable")));
        }
        print_cell(out, figure_text(entry, "overlap").text, 10);
        fprintf(out, "%s\n", figure_text(entry, "convergence").text);
    }
    if (marked)
        fputs("* not converged: it may be off by far more than its error\n", out);
    json_array_foreach (estimates, index, entry) {
        double gain = json_figure_at(json_object_get(entry, "variance_gain"), "over_identity");
        if (isfinite(gain))
            fprintf(out, "The learned map has %.3g times less variance a sample than identity.\n",
                    gain);
    }
}

/* In stages, state 0 was sampled by the first step and state 1 by the last. */
static const json_t *sampling_of(const json_t *result, bool is_last)
{
    const json_t *stages = json_object_get(result, "stages");
    const json_t *stage = json_array_get(stages, is_last ? json_array_size(stages) - 1 : 0);
    return json_object_get(stage ? stage : result, "sampling");
}

static void print_states(FILE *out, const json_t *result, bool physical)
{
    const json_t *states = json_object_get(result, "states");
    if (!json_array_size(states))
        return;
    fprintf(out, "\n%-14s%-*s%-*s%-*s%-10s%s\n", "state", COLUMN, "energy/N (kT)", COLUMN,
            physical ? "pressure (MPa)" : "pressure", COLUMN, "samples", "spacing", "accepted");
    size_t index;
    const json_t *state;
    json_array_foreach (states, index, state) {
        bool is_last = json_figure_at(state, "state");
        const char *direction = is_last ? "reverse" : "forward";
        const json_t *sampling = sampling_of(result, is_last);
        fprintf(out, "%-14g", json_figure_at(state, "state"));
        print_cell(out, twin_text(state, "energy_per_particle").text, COLUMN);
        print_cell(out, twin_text(state, "pressure").text, COLUMN);
        print_cell(out, count_text(json_object_get(sampling, "samples"), direction).text, COLUMN);
        print_cell(out,
                   count_text(json_object_get(sampling, "sweeps_between_samples"), direction).text,
                   10);
        fprintf(out, "%.0f%%\n", 100 * json_figure_at(state, "acceptance"));
    }
}

static void print_densities(FILE *out, const json_t *states, bool physical)
{
    const json_t *state = json_array_get(states, 0);
    if (!isfinite(json_figure_at(state, "density")))
        return;
    bool weighed = isfinite(json_figure_at(state, "mass_density"));
    const char *heading = physical ? "density (Å⁻³)" : "density";
    fprintf(out, "\n%-14s", "state");
    if (weighed)
        print_cell(out, heading, COLUMN + 8);
    fprintf(out, "%s\n", weighed ? "g/cm³" : heading);
    size_t index;
    json_array_foreach (states, index, state) {
        fprintf(out, "%-14g", json_figure_at(state, "state"));
        if (weighed)
            print_cell(out, exact_or_twin_text(state, "density").text, COLUMN + 8);
        fprintf(out, "%s\n", exact_or_twin_text(state, weighed ? "mass_density" : "density").text);
    }
}

static void print_stages(FILE *out, const json_t *stages)
{
    size_t index, width = strlen("from");
    const json_t *stage;
    json_array_foreach (stages, index, stage)
        for (int end = 0; end < 2; end++) {
            size_t length = strlen(lambda_text(json_object_get(stage, end ? "to" : "from")).text);
            width = length > width ? length : width;
        }
    int column = (int)width + 3;
    if (json_array_size(stages))
        fprintf(out, "\n%-6s%-*s%-*s%-*s%-10s%-10s%s\n", "step", column, "from", column, "to",
                COLUMN, "estimate (kT)", "overlap", "a", "verdict");
    json_array_foreach (stages, index, stage) {
        fprintf(out, "%-6zu", index + 1);
        print_cell(out, lambda_text(json_object_get(stage, "from")).text, column);
        print_cell(out, lambda_text(json_object_get(stage, "to")).text, column);
        print_cell(out, estimate_text(stage).text, COLUMN);
        print_cell(out, figure_text(stage, "overlap").text, 10);
        print_cell(out, figure_text(stage, "convergence").text, 10);
        print_words(out, string_at(stage, "verdict"));
        if (!strcmp(string_at(json_object_get(stage, "sampling"), "origins"), "many"))
            fputs(", at many origins", out);
        fputs(json_is_true(json_object_get(stage, "weakest")) ? ", weakest\n" : "\n", out);
    }
}

void print_warnings(FILE *out, const json_t *warnings)
{
    size_t index;
    const json_t *warning;
    json_array_foreach (warnings, index, warning) {
        fputc('\n', out);
        print_words(out, phrase_of("Warning (%s):", string_at(warning, "code")).text);
        fputc('\n', out);
        print_wrapped(out, string_at(warning, "message"));
    }
}

static void print_provenance(FILE *out, const json_t *result)
{
    const json_t *provenance = json_object_get(result, "provenance");
    const char *origins = string_at(json_object_get(result, "sampling"), "origins");
    fprintf(out, "\n%s, %.3g CPU seconds, ",
            is_whole(result)                                     ? "Along a path"
            : json_array_size(json_object_get(result, "stages")) ? "In stages"
            : strcmp(origins, "many")                            ? "Fixed origin"
                                                                 : "Many origins",
            json_figure_at(provenance, "cpu_seconds"));
    print_words(out, string_at(provenance, "kernel"));
    fprintf(out, " kernel, seed %.0f\n", json_figure_at(provenance, "seed"));
    if (json_object_get(provenance, "training_seconds"))
        fprintf(out, "Training took %.3g of those seconds.\n",
                json_figure_at(provenance, "training_seconds"));
}

void print_result(FILE *out, const json_t *result)
{
    if (print_combination(out, result)) {
        print_warnings(out, json_object_get(result, "warnings"));
        return;
    }
    const json_t *states = json_object_get(result, "states");
    json_t *description = describe_job(json_object_get(result, "job"));
    print_headline(out, result);
    fputs(json_object_size(description) ? "\n" : "", out);
    print_description(out, description);
    json_decref(description);
    print_estimates(out, json_object_get(result, "estimates"), json_object_get(result, "inputs"));
    print_stages(out, json_object_get(result, "stages"));
    bool physical = json_is_object(json_object_get(result, "physical"));
    if (is_whole(result)) {
        print_phases(out, result);
    } else {
        print_states(out, result, physical);
        print_densities(out, states, physical);
    }
    print_files(out, result);
    if (json_array_size(states) || is_whole(result))
        print_provenance(out, result);
    print_warnings(out, json_object_get(result, "warnings"));
}
