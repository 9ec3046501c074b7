#include "worker/kernel/neighbours.h"

#include "common/memory.h"

#include <stdlib.h>

/* More would share a search among more sites, but have a longer box to search around. */
enum { SITES_A_CLUSTER = 4 };

static uint32_t least(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

static uint32_t most(uint32_t a, uint32_t b)
{
    return a > b ? a : b;
}

/* These two set the cluster's sites and spans, from its first. */
static void search_cells(struct cluster *cluster, const struct site_slots *slots,
                         struct span *spans)
{
    struct point low = site_slot_point(slots, cluster->first), high = low;
    cluster->count = least(SITES_A_CLUSTER, cells_column_end(&slots->cells, low) - cluster->first);
    for (uint32_t k = 1; k < cluster->count; k++) {
        struct point at = site_slot_point(slots, cluster->first + k);
        low = (struct point){least(low.x, at.x), least(low.y, at.y), least(low.z, at.z)};
        high = (struct point){most(high.x, at.x), most(high.y, at.y), most(high.z, at.z)};
    }
    cluster->span_count = cells_around(&slots->cells, low, high, cluster->first, spans);
}

static void take_all(struct cluster *cluster, const struct site_slots *slots, struct span *spans)
{
    uint32_t end = cluster->first;
    while (end < slots->count && slots->molecule[end] == slots->molecule[cluster->first])
        end++;
    cluster->count = end - cluster->first;
    cluster->span_count = 1;
    *spans = (struct span){end, slots->count};
}

void neighbour_list_make(struct neighbour_list *list, const struct site_slots *slots)
{
    size_t used = 0, most_spans = cells_most_spans(&slots->cells);
    if (!list->clusters)
        list->clusters = allocate(slots->count, sizeof *list->clusters);
    list->cluster_count = 0;
    for (uint32_t first = 0; first < slots->count;) {
        if (used + most_spans > list->span_room) {
            list->span_room = used + used / 2 + most_spans;
            list->spans = reallocate(list->spans, list->span_room, sizeof *list->spans);
        }
        struct cluster *cluster = &list->clusters[list->cluster_count++];
        *cluster = (struct cluster){.first = first, .first_span = used};
        (slots->cells.columns ? search_cells : take_all)(cluster, slots, list->spans + used);
        first += cluster->count;
        used += cluster->span_count;
    }
}

void neighbour_list_free(struct neighbour_list *list)
{
    free(list->clusters);
    free(list->spans);
}

double neighbours_listed(const struct site_slots *slots)
{
    /* In columns: how far beyond the cut-off a list reaches in effect. */
    static const double excess = 0.85;
    const struct cells *cells = &slots->cells;
    return slots->count / 2.0 *
           (cells->columns ? sphere_volume(cells->cutoff + excess / cells->columns) : 1);
}
