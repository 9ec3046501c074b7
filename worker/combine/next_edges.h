/* Which edges to add to a network. */
#pragma once

#include "worker/combine/correlated.h"
#include "worker/combine/graph.h"

struct proposal {
    struct link link;
    double gain; /* the share by which the sum of the variances falls; NaN if it joins two parts */
};

enum { MOST_PROPOSALS = 5 };

/* First those that join the parts. Then, given the earlier ones, the edge with this `error` that
 * most lowers the sum of the nodes' variances (A-optimal design: Xu, J. Chem. Inf. Model. 59, 4720,
 * 2019). Returns their number. */
size_t propose_edges(const struct graph *graph, const struct correlated *nodes, double error,
                     struct proposal proposals[MOST_PROPOSALS]);
