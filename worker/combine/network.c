/* Each ligand's free energy from the edges between them, by weighted least squares. */
#include "worker/combine/network.h"

#include "common/job/network_spec.h"
#include "common/memory.h"
#include "worker/combine/network_input.h"

#include <stdlib.h>

static size_t add_node(struct network *network, json_t *name)
{
    if (place_of(network, name) < 0) {
        json_object_set_new(network->places, json_string_value(name),
                            json_integer((json_int_t)json_array_size(network->nodes)));
        json_array_append_new(network->nodes, json_pack("{sO}", "name", name));
    }
    return (size_t)place_of(network, name);
}

static bool connect_nodes(struct network *network)
{
    size_t count = json_array_size(network->lists.edges), index;
    const json_t *edge;
    network->links = allocate(count, sizeof *network->links);
    network->observations = allocate(count, sizeof *network->observations);
    json_array_foreach (network->lists.edges, index, edge) {
        size_t from = add_node(network, json_object_get(edge, "from"));
        size_t to = add_node(network, json_object_get(edge, "to"));
        network->links[index] = (struct link){from, to};
        network->observations[index] = (struct observation){
            json_figure_at(edge, "value"), json_figure_at(edge, "error"), 2, {{from, -1}, {to, 1}}};
    }
    if (json_array_size(network->nodes) > MAX_NODES || count > MAX_EDGES)
        return problem_set(network->combining->problem, "",
                           "The network passes the limit of %d ligands or %d edges.", MAX_NODES,
                           MAX_EDGES);
    network->graph = graph_of(network->links, count, json_array_size(network->nodes));
    return true;
}

/* The mean of each part is 0, unless the reference lies in it. */
static bool solve(struct network *network)
{
    struct combining *combining = network->combining;
    const struct graph *graph = &network->graph;
    const json_t *named = combining_field(combining, "reference");
    long reference = place_of(network, named);
    if (named && reference < 0)
        return problem_set(
            combining->problem, "/system/reference",
            "No edge has the reference (--reference) \"%.100s\". The first ligand is "
            "\"%.100s\".",
            json_string_value(named), text_of_name(network, 0));
    struct condition *conditions = allocate(graph->parts, sizeof *conditions);
    struct term *terms = allocate(graph->nodes, sizeof *terms), *next = terms;
    for (size_t part = 0; part < graph->parts; next += conditions[part++].count) {
        bool fixed = named && graph->part[reference] == part;
        conditions[part] = (struct condition){
            fixed ? json_number_value(combining_field(combining, "reference_value")) : 0, 0, next};
        for (size_t node = 0; node < graph->nodes; node++)
            if (fixed ? node == (size_t)reference : graph->part[node] == part)
                next[conditions[part].count++] = (struct term){node, 1};
    }
    network->fit = (struct fit){network->observations, graph->edges, conditions,
                                .condition_count = graph->parts};
    bool solved = fit_solve(&network->fit, graph->nodes);
    free(terms);
    free(conditions);
    return solved || problem_set(combining->problem, "",
                                 "The edges' errors differ by too many orders of magnitude for a "
                                 "fit. Give a floor for them as min_error (--min-error).");
}

static bool combine_network(struct combining *combining)
{
    struct network network = {
        combining, {json_array(), json_array()}, .nodes = json_array(), .places = json_object()};
    bool sound = network_collect(combining, &network.lists, &network.unit) &&
                 connect_nodes(&network) && solve(&network) && network_report(&network);
    combining->values = network.fit.parameters;
    correlated_widen(&combining->values, network.scale);
    graph_free(&network.graph);
    free(network.links);
    free(network.observations);
    json_decref(network.nodes);
    json_decref(network.places);
    json_decref(network.lists.edges);
    json_decref(network.lists.experiment);
    return sound;
}

const struct combination network_combination = {
    "A network has a value for each of its nodes, and no single delta_f.",
    combine_network,
};
