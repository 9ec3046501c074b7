/* Which states are neighbours, judged by their samples alone: the spanning tree whose steps overlap
 * most. States without samples are its leaves. */
#pragma once

#include "worker/estimate/work.h"
#include "worker/formats/lambda.h"

struct tree {
    size_t parent[MAX_STATES]; /* the root is its own */
    double free_energy[MAX_STATES];
};

/* In all of these, work[i * states + j] is the work from state i to state j. It has no rows if i
 * has no samples. Only some of the rows are looked at, so the figures are rough. */
struct tree tree_of(const struct work *work, size_t states);

/* Writes the states from the first to the last along the tree, and returns their number. */
size_t tree_route(const struct tree *tree, size_t states, size_t *route);

/* The overlap of the worst step on a route. */
double route_overlap(const struct work *work, size_t states, const size_t *route, size_t count);
