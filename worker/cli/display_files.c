#include "worker/cli/display_files.h"

#include "common/buffer.h"
#include "common/json.h"
#include "worker/cli/text.h"

#include <math.h>
#include <string.h>

static const struct {
    const char *key, *name;
} units[] = {{"kj_per_mol", "kJ/mol"}, {"kcal_per_mol", "kcal/mol"}};

static bool has_units(const json_t *result)
{
    return json_is_object(json_object_get(result, "physical"));
}

static void print_end(FILE *out, const char *label, const json_t *end, const char *meaning)
{
    struct buffer text = {0};
    const char *name;
    json_t *value;
    json_object_foreach ((json_t *)end, name, value)
        buffer_printf(&text, "%s%s%s %g", text.size ? ", " : "", name,
                      strcmp(name, "state") ? " =" : "", json_number_value(value));
    if (text.size)
        print_line(out, label, text.data, meaning);
    buffer_free(&text);
}

void print_end_states(FILE *out, const json_t *result)
{
    const json_t *held =
        json_object_get(json_array_get(json_object_get(result, "inputs"), 0), "holds");
    const char *first = json_string_value(json_array_get(held, 0));
    bool plain = first && (!strcmp(first, "forward") || !strcmp(first, "reverse"));
    print_end(out, "from", json_object_get(result, "from"),
              plain ? ", where forward work starts" : "");
    print_end(out, "to", json_object_get(result, "to"), "");
    if (json_is_object(json_object_get(result, "ti")))
        print_line(out, "TI", estimate_text(json_object_get(result, "ti")).text, " kT");
}

static json_t *add_heading(json_t *lines, const char *first_cell, const json_t *result)
{
    json_t *line = add_line(lines);
    add_cell(line, first_cell);
    add_cell(line, "kT");
    for (size_t u = 0; has_units(result) && u < 2; u++)
        add_cell(line, units[u].name);
    return line;
}

static json_t *add_figures(json_t *lines, const char *first_cell, const json_t *figures)
{
    json_t *line = add_line(lines);
    add_cell(line, first_cell);
    add_cell(line, estimate_text(figures).text);
    for (size_t u = 0; has_units(figures) && u < 2; u++)
        add_cell(line,
                 estimate_text(json_object_get(json_object_get(figures, "physical"), units[u].key))
                     .text);
    return line;
}

static void print_block(FILE *out, json_t *lines)
{
    fputc('\n', out);
    print_columns(out, lines);
}

static void print_steps(FILE *out, const json_t *result)
{
    const json_t *stages = json_object_get(result, "stages"), *stage;
    if (!json_array_size(stages) || !has_units(result))
        return;
    json_t *lines = json_array();
    add_heading(lines, "step", result);
    size_t index;
    json_array_foreach (stages, index, stage)
        add_figures(lines, phrase_of("%zu", index + 1).text, stage);
    add_figures(lines, "sum", result);
    print_block(out, lines);
}

/* The free energy of each state, by MBAR or TI. */
static void print_profile(FILE *out, const json_t *result, const char *key, const char *heading)
{
    const json_t *states = json_object_get(json_object_get(result, key), "states"), *state;
    if (!json_array_size(states))
        return;
    json_t *lines = json_array();
    add_heading(lines, heading, result);
    size_t index;
    json_array_foreach (states, index, state)
        if (index)
            add_figures(lines, lambda_text(json_object_get(state, "lambda")).text, state);
    print_block(out, lines);
}

static void print_components(FILE *out, const json_t *result)
{
    const json_t *components = json_object_get(result, "components"), *component;
    if (!json_array_size(components))
        return;
    json_t *lines = json_array(), *heading = add_heading(lines, "component", result);
    add_cell(heading, "MBAR (kT)");
    add_cell(heading, "TI (kT)");
    size_t index;
    json_array_foreach (components, index, component) {
        json_t *line = add_figures(lines, string_at(component, "name"), component);
        add_cell(line, estimate_text(json_object_get(component, "mbar")).text);
        add_cell(line, estimate_text(json_object_get(component, "ti")).text);
    }
    print_block(out, lines);
}

static void print_repeats(FILE *out, const json_t *result)
{
    json_t *repeats = json_object_get(result, "repeats"), *run;
    if (!json_is_object(repeats))
        return;
    json_t *lines = json_array();
    add_heading(lines, "repeat", result);
    size_t index;
    json_array_foreach (json_object_get(repeats, "runs"), index, run)
        add_figures(lines, string_at(run, "name"), run);
    json_t *mean = json_pack("{sO? sO? sO?}", "delta_f", json_object_get(repeats, "mean"), "error",
                             json_object_get(repeats, "error_of_mean"), "physical",
                             json_object_get(repeats, "physical"));
    add_figures(lines, "mean", mean);
    add_figures(lines, "pooled", result);
    json_decref(mean);
    print_block(out, lines);
    fprintf(out, "The repeats scatter by %s kT; their own errors would give %s.\n",
            figure_text(repeats, "scatter").text, figure_text(repeats, "expected_scatter").text);
}

static void print_input(FILE *out, const json_t *input)
{
    const json_t *holds = json_object_get(input, "holds"), *held;
    const char *name = string_at(input, "name"), *told_by = string_at(input, "direction_from");
    struct buffer line = {0};
    buffer_printf(&line, "%s%s%s, %s, ", name, *name ? ": " : "", string_at(input, "format"),
                  string_at(input, "unit"));
    size_t index;
    if (json_array_size(holds) > 2)
        buffer_printf(&line, "%zu windows, ", json_array_size(holds));
    json_array_foreach (json_array_size(holds) > 2 ? NULL : holds, index, held)
        buffer_printf(&line, "%s, ", json_is_string(held) ? json_string_value(held) : "");
    if (*string_at(input, "run"))
        buffer_printf(&line, "%s, ", string_at(input, "run"));
    double samples = json_figure_at(input, "samples"),
           discarded = json_figure_at(input, "discarded");
    buffer_printf(&line, "%.0f sample%s", samples, samples == 1 ? "" : "s");
    if (discarded > 0)
        buffer_printf(&line, " after %.0f discarded", discarded);
    if (!strcmp(told_by, "name") || !strcmp(told_by, "order"))
        buffer_printf(&line, " (by its %s)",
                      strcmp(told_by, "name") ? "place among the files" : "name");
    print_words(out, line.data);
    fputc('\n', out);
    buffer_free(&line);
}

static void print_passed_over(FILE *out, const json_t *result)
{
    struct buffer names = {0};
    size_t index;
    const json_t *name;
    json_array_foreach (json_object_get(result, "passed_over"), index, name)
        buffer_printf(&names, "%s%s", index ? ", " : "",
                      json_is_string(name) ? json_string_value(name) : "");
    if (names.size) {
        fputs("\nPassed over:\n", out);
        print_wrapped(out, names.data);
    }
    buffer_free(&names);
}

static void print_reasons(FILE *out, const json_t *result)
{
    const char *name;
    json_t *reasons = json_object_get(result, "left_out"), *reason;
    if (!json_object_size(reasons) || !json_array_size(json_object_get(result, "stages")))
        return;
    fputs("\nLeft out:\n", out);
    json_object_foreach (reasons, name, reason)
        print_wrapped(out, string_at(reasons, name));
}

static void print_note_on_overlap(FILE *out, const json_t *result)
{
    double most = json_figure_at(result, "overlap");
    size_t index;
    const json_t *stage;
    json_array_foreach (json_object_get(result, "stages"), index, stage)
        most = fmax(most, json_figure_at(stage, "overlap"));
    if (most > 0.5 + 1e-9)
        fputs("\nNote: a true overlap is at most 0.5. A greater one comes from chance, if the\n"
              "work is narrow or the samples are few, or else from work that contradicts the\n"
              "second law.\n",
              out);
}

void print_files(FILE *out, const json_t *result)
{
    const json_t *inputs = json_object_get(result, "inputs"), *input;
    if (!json_array_size(inputs))
        return;
    print_note_on_overlap(out, result);
    print_steps(out, result);
    print_profile(out, result, "mbar", "MBAR, up to");
    if (!json_array_size(json_object_get(result, "estimates")))
        print_profile(out, result, "ti", "TI, up to");
    print_components(out, result);
    print_repeats(out, result);
    fputc('\n', out);
    size_t index;
    json_array_foreach (inputs, index, input)
        print_input(out, input);
    print_passed_over(out, result);
    print_reasons(out, result);
}

void print_leg(FILE *out, const json_t *result)
{
    print_end_states(out, result);
    print_line(out, "files",
               phrase_of("%zu", json_array_size(json_object_get(result, "inputs"))).text, "");
    print_line(out, "overlap", figure_text(result, "overlap").text, "");
    print_components(out, result);
    print_repeats(out, result);
}
