/* A network's result: its nodes, edges and cycles, what to run next, and the measured values. */
#include "common/memory.h"
#include "worker/combine/agreement.h"
#include "worker/combine/edge_rows.h"
#include "worker/combine/network.h"
#include "worker/combine/next_edges.h"
#include "worker/formats/reading.h"

#include <gsl/gsl_statistics.h>
#include <stdlib.h>

static void report_nodes(struct network *network)
{
    const struct correlated *values = &network->fit.parameters;
    size_t index;
    json_t *node;
    json_array_foreach (network->nodes, index, node) {
        double error = correlated_error(values, index);
        json_object_update_new(node, json_pack("{so so so sI}", "value",
                                               json_figure(values->value[index]), "value_error",
                                               json_figure(network->scale * error), "nominal_error",
                                               json_figure(error), "part",
                                               (json_int_t)network->graph.part[index] + 1));
    }
    figures_add_json(&network->combining->result, "nodes", json_incref(network->nodes), nullptr);
}

static void report_edges(const struct network *network, const size_t *round)
{
    json_t *entries = json_array(), *edge;
    size_t index;
    json_array_foreach (network->lists.edges, index, edge) {
        const struct observation *own = &network->observations[index];
        struct best fitted = correlated_sum(&network->fit.parameters, own->term, own->count);
        struct best residual = fit_residual(&network->fit.parameters, own);
        json_array_append_new(
            entries,
            json_pack("{sO sO so so so so so sb sO* sO}", "from", json_object_get(edge, "from"),
                      "to", json_object_get(edge, "to"), "value", json_figure(own->value),
                      "value_error", json_figure(own->error), "fitted", json_figure(fitted.delta_f),
                      "fitted_error", json_figure(network->scale * fitted.error), "deviation",
                      json_figure(residual.delta_f / residual.error), "suspect", round[index] > 0,
                      "verdict", json_object_get(edge, "verdict"), "source",
                      json_object_get(edge, "source")));
    }
    figures_add_json(&network->combining->result, "edges", entries, nullptr);
}

struct cycles {
    const struct network *network;
    json_t **entry;
    size_t count;
};

static void add_cycle(const size_t *edges, size_t count, void *context)
{
    struct cycles *cycles = context;
    const struct network *network = cycles->network;
    json_t *names = json_array(), *places = json_array();
    double closure = 0, error = 0;
    for (size_t i = 0, node = network->links[edges[0]].from; i < count; i++) {
        const struct observation *edge = &network->observations[edges[i]];
        json_array_append(names, name_of(network, node));
        json_array_append_new(places, json_integer((json_int_t)edges[i]));
        closure += network->links[edges[i]].from == node ? edge->value : -edge->value;
        error = hypot(error, edge->error);
        node = graph_other_end(&network->graph, edges[i], node);
    }
    cycles->entry[cycles->count++] = json_pack(
        "{so so so so so}", "nodes", names, "edges", places, "closure", json_figure(closure),
        "closure_error", json_figure(error), "deviation", json_figure(closure / error));
}

static int worst_first(const void *a, const void *b)
{
    double first = fabs(json_figure_at(*(json_t *const *)a, "deviation"));
    double second = fabs(json_figure_at(*(json_t *const *)b, "deviation"));
    return (first < second) - (first > second);
}

static void report_cycles(const struct network *network)
{
    struct cycles cycles = {network, allocate(network->fit.freedom, sizeof(json_t *)), 0};
    graph_visit_cycles(&network->graph, add_cycle, &cycles);
    qsort(cycles.entry, cycles.count, sizeof(json_t *), worst_first);
    json_t *entries = json_array();
    for (size_t i = 0; i < cycles.count; i++)
        json_array_append_new(entries, cycles.entry[i]);
    figures_add_json(&network->combining->result, "cycles", entries, nullptr);
    free(cycles.entry);
}

static void report_next_edges(const struct network *network)
{
    size_t count = network->graph.edges;
    double *errors = allocate(count, sizeof *errors);
    for (size_t edge = 0; edge < count; edge++)
        errors[edge] = network->observations[edge].error;
    struct proposal proposals[MOST_PROPOSALS];
    count = propose_edges(&network->graph, &network->fit.parameters,
                          gsl_stats_median(errors, 1, count), proposals);
    json_t *entries = json_array();
    for (const struct proposal *one = proposals; one < proposals + count; one++)
        json_array_append_new(
            entries, json_pack("{sO sO so}", "from", name_of(network, one->link.from), "to",
                               name_of(network, one->link.to), "gain", json_figure(one->gain)));
    figures_add_json(&network->combining->result, "next_edges", entries, nullptr);
    free(errors);
}

/* The number of ligands that have a measurement. */
static size_t take_measurements(const struct network *network, double *measured)
{
    struct combining *combining = network->combining;
    size_t index, count = 0;
    json_t *entry;
    for (size_t node = 0; node < network->graph.nodes; node++)
        measured[node] = NAN;
    json_array_foreach (network->lists.experiment, index, entry) {
        const json_t *name = json_object_get(entry, "name");
        long node = place_of(network, name);
        double value = json_figure_at(entry, "value");
        if (node < 0)
            remark(&combining->judgement, "unknown_ligand", json_string_value(name),
                   "This ligand has a measured value, but is in no edge.");
        if (node < 0 || isnan(value) || value == measured[node])
            continue;
        if (!isnan(measured[node]))
            refuse_file(combining->problem, source_of(entry), 0,
                        "\"%.100s\" has another measured value already.", json_string_value(name));
        measured[node] = value;
        count++;
        json_object_update_new(json_array_get(network->nodes, (size_t)node),
                               json_pack("{sf so}", "experiment", value, "experiment_error",
                                         json_figure(json_figure_at(entry, "error"))));
    }
    return count;
}

static bool compare_with_experiment(const struct network *network)
{
    enum { FEWEST_LIGANDS = 3 };
    struct combining *combining = network->combining;
    const struct graph *graph = &network->graph;
    const double *values = network->fit.parameters.value;
    double *measured = allocate(2 * graph->nodes + graph->edges, sizeof *measured);
    double *shift = measured + graph->nodes, *edge_values = shift + graph->nodes;
    for (size_t edge = 0; edge < graph->edges; edge++)
        edge_values[edge] = network->observations[edge].value;
    json_t *agreement = nullptr;
    if (take_measurements(network, measured) >= FEWEST_LIGANDS)
        agreement = agreement_of(&(struct comparison){graph, values, measured, edge_values},
                                 combining->job->seed, shift);
    else if (json_array_size(network->lists.experiment))
        COMBINING_WARN(combining, VERDICT_CONVERGED, "few_measurements",
                       "Fewer than %d of the network's ligands have a measured value, so they were "
                       "not compared. Check that the names are spelled alike.",
                       FEWEST_LIGANDS);
    for (size_t node = 0; agreement && node < graph->nodes; node++)
        json_object_set_new(json_array_get(network->nodes, node), "predicted",
                            json_figure(values[node] + shift[graph->part[node]]));
    figures_add_json(&combining->result, "experiment", agreement, "");
    free(measured);
    return !problem_found(combining->problem);
}

bool network_report(struct network *network)
{
    const struct fit *fit = &network->fit;
    size_t *round = allocate(fit->count, sizeof *round);
    network->scale = scatter_factor(fit->chi_squared, (double)fit->freedom);
    network_judge(network, round, fit_find_outliers(fit, round));
    json_object_update_new(network->combining->result.object,
                           json_pack("{ss? so sI so sI}", "unit",
                                     network->unit ? energy_unit_names[network->unit] : nullptr,
                                     "chi_squared", json_figure(fit->chi_squared),
                                     "degrees_of_freedom", (json_int_t)fit->freedom, "error_scale",
                                     json_figure(network->scale), "parts",
                                     (json_int_t)network->graph.parts));
    report_nodes(network);
    report_edges(network, round);
    report_cycles(network);
    report_next_edges(network);
    free(round);
    return compare_with_experiment(network);
}
