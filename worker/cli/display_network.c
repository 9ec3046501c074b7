#include "worker/cli/display_network.h"

#include "common/csv.h"
#include "common/json.h"
#include "common/memory.h"
#include "worker/cli/text.h"

#include <math.h>

enum { MOST_ROWS = 12 }; /* of cycles and of suspect edges */

static void print_nodes(FILE *out, const json_t *result)
{
    bool parted = json_figure_at(result, "parts") > 1;
    bool measured = json_is_object(json_object_get(result, "experiment"));
    json_t *lines = json_pack("[[ss s* s* s*]]", "ligand", "value", parted ? "part" : nullptr,
                              measured ? "predicted" : nullptr, measured ? "experiment" : nullptr);
    size_t index;
    const json_t *node;
    json_array_foreach (json_object_get(result, "nodes"), index, node) {
        json_t *line = add_line(lines);
        add_cell(line, string_at(node, "name"));
        add_cell(line, exact_or_twin_text(node, "value").text);
        if (parted)
            add_cell(line, count_text(node, "part").text);
        if (measured) {
            add_cell(line, figure_text(node, "predicted").text);
            add_cell(line, figure_text(node, "experiment").text);
        }
    }
    fputc('\n', out);
    print_columns(out, lines);
}

static void add_path(json_t *line, const json_t *names, bool closed)
{
    struct buffer path = {};
    for (size_t i = 0, count = json_array_size(names); i < count + closed; i++) {
        const char *name = json_string_value(json_array_get(names, i < count ? i : 0));
        buffer_printf(&path, "%s%s", i ? " → " : "", name ? name : "");
    }
    add_cell(line, path.data ? path.data : "");
    buffer_free(&path);
}

static json_t *add_edge(json_t *lines, const json_t *edge)
{
    json_t *line = add_line(lines),
           *ends = json_pack("[ss]", string_at(edge, "from"), string_at(edge, "to"));
    add_path(line, ends, false);
    json_decref(ends);
    return line;
}

/* Of the rows under the heading. */
static void print_first_rows(FILE *out, json_t *lines)
{
    size_t rows = json_array_size(lines) - 1;
    while (json_array_size(lines) > MOST_ROWS + 1)
        json_array_remove(lines, json_array_size(lines) - 1);
    if (!rows) {
        json_decref(lines);
        return;
    }
    fputc('\n', out);
    print_columns(out, lines);
    if (rows > MOST_ROWS)
        fprintf(out, "and %zu more, which --json and --report list\n", rows - MOST_ROWS);
}

static void print_cycles(FILE *out, const json_t *result)
{
    json_t *lines = json_pack("[[sss]]", "closure", "in errors", "cycle, the worst first");
    size_t index;
    const json_t *cycle;
    json_array_foreach (json_object_get(result, "cycles"), index, cycle) {
        json_t *line = add_line(lines);
        add_cell(line, twin_text(cycle, "closure").text);
        add_cell(line, phrase_of("%.1f", fabs(json_figure_at(cycle, "deviation"))).text);
        add_path(line, json_object_get(cycle, "nodes"), true);
    }
    print_first_rows(out, lines);
}

static void print_suspects(FILE *out, const json_t *result)
{
    json_t *lines = json_pack("[[ssss]]", "suspect edge", "given", "fitted", "off, in errors");
    json_t *suspects = json_array(), *edge;
    size_t index;
    json_array_foreach (json_object_get(result, "edges"), index, edge) {
        size_t place = 0;
        if (!json_is_true(json_object_get(edge, "suspect")))
            continue;
        while (fabs(json_figure_at(json_array_get(suspects, place), "deviation")) >=
               fabs(json_figure_at(edge, "deviation")))
            place++;
        json_array_insert(suspects, place, edge);
    }
    json_array_foreach (suspects, index, edge) {
        json_t *line = add_edge(lines, edge);
        add_cell(line, twin_text(edge, "value").text);
        add_cell(line, twin_text(edge, "fitted").text);
        add_cell(line, phrase_of("%.1f", fabs(json_figure_at(edge, "deviation"))).text);
    }
    json_decref(suspects);
    print_first_rows(out, lines);
}

static void print_next_edges(FILE *out, const json_t *result)
{
    json_t *lines = json_pack("[[ss]]", "run next", "lowers the variance by");
    size_t index;
    const json_t *edge;
    json_array_foreach (json_object_get(result, "next_edges"), index, edge) {
        double gain = json_figure_at(edge, "gain");
        add_cell(add_edge(lines, edge),
                 isnan(gain) ? "joins two parts" : phrase_of("%.2g%%", 100 * gain).text);
    }
    print_first_rows(out, lines);
}

static void print_agreement(FILE *out, const json_t *experiment)
{
    static const char *const rows[][2] = {{"rmse", "RMSE"},
                                          {"mue", "MUE"},
                                          {"kendall_tau", "Kendall's τ"},
                                          {"spearman_rho", "Spearman's ρ"},
                                          {"pearson_r", "Pearson's r"},
                                          {"edge_rmse", "RMSE of edges"},
                                          {"edge_mue", "MUE of edges"}};
    if (!json_is_object(experiment))
        return;
    json_t *lines = json_pack("[[sss]]", "against experiment",
                              phrase_of("%s ligands", count_text(experiment, "ligands").text).text,
                              "95% interval");
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        const json_t *ends = json_object_get(experiment, phrase_of("%s_interval", rows[i][0]).text);
        json_t *line = add_line(lines);
        add_cell(line, rows[i][1]);
        add_cell(line, figure_text(experiment, rows[i][0]).text);
        add_cell(line, json_is_array(ends)
                           ? phrase_of("%.3g to %.3g", json_number_value(json_array_get(ends, 0)),
                                       json_number_value(json_array_get(ends, 1)))
                                 .text
                           : "-");
    }
    print_first_rows(out, lines);
}

void print_network(FILE *out, const json_t *result)
{
    const char *unit = string_at(result, "unit");
    double scale = json_figure_at(result, "error_scale");
    print_line(out, "network",
               phrase_of("%zu ligands and %zu edges, in ",
                         json_array_size(json_object_get(result, "nodes")),
                         json_array_size(json_object_get(result, "edges")))
                   .text,
               *unit ? unit : "the unit of the edges");
    print_line(out, "χ²",
               phrase_of("%.4g for %s degrees of freedom", json_figure_at(result, "chi_squared"),
                         count_text(result, "degrees_of_freedom").text)
                   .text,
               scale > 1 ? phrase_of(", so errors are widened %.3g times", scale).text : "");
    print_line(out, "verdict", string_at(result, "verdict"), "");
    print_nodes(out, result);
    print_cycles(out, result);
    print_suspects(out, result);
    print_next_edges(out, result);
    print_agreement(out, json_object_get(result, "experiment"));
}

void write_network_csv(struct buffer *out, const json_t *result)
{
    static const char *const keys[] = {"name",      "value",      "value_error",      "part",
                                       "predicted", "experiment", "experiment_error", nullptr};
    static const char *const shared[] = {"unit", "verdict", nullptr};
    csv_write_keys(out, "", keys);
    csv_write_keys(out, "", shared);
    csv_end_line(out);
    size_t index;
    const json_t *node;
    json_array_foreach (json_object_get(result, "nodes"), index, node) {
        csv_write_members(out, node, keys);
        csv_write_members(out, result, shared);
        csv_end_line(out);
    }
}
