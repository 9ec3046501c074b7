#include "worker/combine/graph.h"

#include "common/memory.h"

#include <stdint.h>
#include <stdlib.h>

static constexpr size_t nowhere = SIZE_MAX;

/* Breadth first. `queue` lists the nodes that were reached, and `by` has the edge to each. */
struct search {
    size_t *queue, *by, *depth;
    size_t reached;
};

static struct search search_new(size_t nodes)
{
    struct search search = {allocate(nodes, sizeof(size_t)), allocate(nodes, sizeof(size_t)),
                            allocate(nodes, sizeof(size_t)), 0};
    for (size_t node = 0; node < nodes; node++)
        search.depth[node] = nowhere;
    return search;
}

static void search_free(struct search *search)
{
    free(search->queue);
    free(search->by);
    free(search->depth);
}

/* Along the `open` edges, or all for NULL, until it meets `goal` or has gone `most` edges. */
static void search_from(struct search *search, const struct graph *graph, const bool *open,
                        size_t start, size_t goal, size_t most)
{
    while (search->reached)
        search->depth[search->queue[--search->reached]] = nowhere;
    search->depth[search->queue[search->reached++] = start] = 0;
    for (size_t next = 0; next < search->reached; next++) {
        size_t node = search->queue[next];
        for (size_t i = graph->first[node];
             search->depth[node] < most && i < graph->first[node + 1]; i++) {
            size_t edge = graph->incident[i], other = graph_other_end(graph, edge, node);
            if ((open && !open[edge]) || search->depth[other] != nowhere)
                continue;
            search->depth[search->queue[search->reached++] = other] = search->depth[node] + 1;
            search->by[other] = edge;
            if (other == goal)
                return;
        }
    }
}

static void list_incident_edges(struct graph *graph)
{
    for (size_t edge = 0; edge < graph->edges; edge++) {
        graph->first[graph->link[edge].from]++;
        graph->first[graph->link[edge].to]++;
    }
    for (size_t node = 0; node < graph->nodes; node++)
        graph->first[node + 1] += graph->first[node];
    for (size_t edge = graph->edges; edge-- > 0;) {
        graph->incident[--graph->first[graph->link[edge].from]] = edge;
        graph->incident[--graph->first[graph->link[edge].to]] = edge;
    }
}

struct graph graph_of(const struct link *links, size_t edges, size_t nodes)
{
    struct graph graph = {nodes,
                          edges,
                          .link = links,
                          .part = allocate(nodes, sizeof(size_t)),
                          .first = allocate(nodes + 1, sizeof(size_t)),
                          .incident = allocate(2 * edges, sizeof(size_t)),
                          .in_tree = allocate(edges, sizeof(bool))};
    list_incident_edges(&graph);
    struct search search = search_new(nodes);
    bool *placed = allocate(nodes, sizeof *placed);
    for (size_t root = 0; root < nodes; root++) {
        if (placed[root])
            continue;
        search_from(&search, &graph, nullptr, root, nowhere, nowhere);
        for (const size_t *node = search.queue; node < search.queue + search.reached; node++) {
            placed[*node] = true;
            graph.part[*node] = graph.parts;
            if (*node != root)
                graph.in_tree[search.by[*node]] = true;
        }
        graph.parts++;
    }
    free(placed);
    search_free(&search);
    return graph;
}

void graph_free(struct graph *graph)
{
    free(graph->part);
    free(graph->first);
    free(graph->incident);
    free(graph->in_tree);
}

/* The edges outside the forest are opened one by one, those that close the shortest cycles first.
 * Each cycle has an edge that no earlier one has, so they are independent. */
void graph_visit_cycles(const struct graph *graph,
                        void (*visit)(const size_t *edges, size_t count, void *context),
                        void *context)
{
    bool *open = duplicate(graph->in_tree, graph->edges * sizeof *open);
    size_t *cycle = allocate(graph->nodes + 1, sizeof *cycle);
    struct search search = search_new(graph->nodes);
    for (size_t left = graph->edges + graph->parts - graph->nodes, most = 1; left;
         most += 1 + most / 8)
        for (size_t edge = 0; edge < graph->edges; edge++) {
            struct link link = graph->link[edge];
            if (open[edge])
                continue;
            search_from(&search, graph, open, link.from, link.to, most);
            if (search.depth[link.to] == nowhere)
                continue;
            size_t count = 0;
            cycle[count++] = edge;
            for (size_t node = link.to; node != link.from; count++)
                node = graph_other_end(graph, cycle[count] = search.by[node], node);
            visit(cycle, count, context);
            open[edge] = true;
            left--;
        }
    search_free(&search);
    free(cycle);
    free(open);
}
