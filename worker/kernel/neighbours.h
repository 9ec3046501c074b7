/* A neighbour list: clusters of sites, each with the spans of later slots that it may reach. It is
 * made anew for each configuration, which takes a tenth of the time of its pairs. So it needs no
 * skin, and forces depend on nothing but the positions.
 *
 * In cells, a cluster is a few sites of one column, and one of its spans begins with the cluster
 * itself. Without, it is a molecule's sites, and its one span holds all later molecules. */
#pragma once

#include "worker/kernel/site_slots.h"

struct cluster {
    uint32_t first, count;
    uint32_t first_span, span_count;
};

/* A zeroed one is empty. */
struct neighbour_list {
    size_t cluster_count, span_room;
    struct cluster *clusters;
    struct span *spans;
};

void neighbour_list_make(struct neighbour_list *list, const struct site_slots *slots);
void neighbour_list_free(struct neighbour_list *list);

/* The slots that it is expected to pair each site with, each pair counted once. */
double neighbours_listed(const struct site_slots *slots);
