/* The shape of a network: its connected parts and its cycles. */
#pragma once

#include <stddef.h>

struct link {
    size_t from, to;
};

struct graph {
    size_t nodes, edges, parts;
    const struct link *link; /* of each edge */
    size_t *part;            /* of each node, from 0 in the order of the nodes */

    size_t *first, *incident; /* node n has the edges incident[first[n] .. first[n + 1]) */
    bool *in_tree;            /* of each edge: it belongs to a spanning forest */
};

struct graph graph_of(const struct link *links, size_t edges, size_t nodes);
void graph_free(struct graph *graph);

static inline size_t graph_other_end(const struct graph *graph, size_t edge, size_t node)
{
    return graph->link[edge].from + graph->link[edge].to - node;
}

/* Shows short, independent cycles, from which all others follow. Each is its edges in order, and
 * starts along the first of them. */
void graph_visit_cycles(const struct graph *graph,
                        void (*visit)(const size_t *edges, size_t count, void *context),
                        void *context);
