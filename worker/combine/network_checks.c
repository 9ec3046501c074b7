/* A network's verdict. */
#include "worker/combine/network.h"

/* The chance with which a sound network may be called inconsistent, by each of two tests. */
static const double false_alarm = 1e-3;

static void name_suspects(const struct network *network, const size_t *round, enum verdict verdict)
{
    enum { MOST_NAMED_BYTES = 150 };
    struct buffer names = {};
    size_t count = 0, named = 0;
    for (size_t edge = 0; edge < network->graph.edges; edge++)
        count += round[edge] > 0;
    for (size_t turn = 1; turn <= count && names.size < MOST_NAMED_BYTES; turn++)
        for (size_t edge = 0, own = 0; edge < network->graph.edges && names.size < MOST_NAMED_BYTES;
             edge++)
            if (round[edge] == turn) {
                buffer_printf(&names, "%s%.40s → %.40s",
                              own++   ? " or "
                              : named ? "; "
                                      : "",
                              text_of_name(network, network->links[edge].from),
                              text_of_name(network, network->links[edge].to));
                named++;
            }
    if (count)
        COMBINING_WARN(network->combining, verdict, "suspect_edges",
                       "The other edges contradict these, the worst first: %s%s. Check their "
                       "mapping and sampling, and run them again.",
                       names.data, named < count ? "; and more" : "");
    buffer_free(&names);
}

static void judge_shape(const struct network *network)
{
    struct combining *combining = network->combining;
    const struct graph *graph = &network->graph;
    size_t bridges = 0, first = 0, apart = 0;
    for (size_t edge = graph->edges; edge-- > 0;)
        if (!fit_residual(&network->fit.parameters, &network->observations[edge]).error) {
            bridges++;
            first = edge;
        }
    if (!network->fit.freedom)
        COMBINING_WARN(combining, VERDICT_UNCHECKED, "no_cycles",
                       "The network has no cycle, so nothing checks its edges. Add the edges that "
                       "are proposed to run next.");
    else if (bridges)
        COMBINING_WARN(combining, VERDICT_CONVERGED, "unchecked_edges",
                       "No cycle checks %zu of the %zu edges, such as %.60s → %.60s.", bridges,
                       graph->edges, text_of_name(network, graph->link[first].from),
                       text_of_name(network, graph->link[first].to));
    while (graph->parts > 1 && !graph->part[apart])
        apart++;
    if (apart)
        COMBINING_WARN(combining, VERDICT_CONVERGED, "disconnected",
                       "The network falls into %zu parts: no path leads from %.60s to %.60s. Each "
                       "part has its own zero, so compare values only within one. Add an edge "
                       "between them, or check the names' spelling.",
                       graph->parts, text_of_name(network, 0), text_of_name(network, apart));
}

void network_judge(const struct network *network, const size_t *round, double chance_of_worst)
{
    const struct fit *fit = &network->fit;
    bool contradicts = scatter_chance(fit->chi_squared, (double)fit->freedom) < false_alarm;
    if (network->scale > 1)
        COMBINING_WARN(
            network->combining, contradicts ? VERDICT_INCONSISTENT : VERDICT_CONVERGED,
            "cycles_do_not_close",
            "χ² is %.4g for %zu degrees of freedom, so the cycles close %.2g times worse "
            "than the edges' errors allow. The ligands' errors were widened by that "
            "factor.",
            fit->chi_squared, fit->freedom, network->scale);
    name_suspects(network, round,
                  chance_of_worst < false_alarm ? VERDICT_INCONSISTENT : VERDICT_CONVERGED);
    judge_shape(network);
}
