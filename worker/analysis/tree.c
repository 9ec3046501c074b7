#include "worker/analysis/tree.h"

#include <math.h>

enum { MOST_ROWS = 300 };

struct link {
    double overlap, delta_f;
};

/* For one direction alone, the share of the samples that carry the average stands in for the
 * overlap. */
static struct link link_of(const struct work *work, size_t states, size_t from, size_t to)
{
    double values[DIRECTIONS][MOST_ROWS];
    size_t rows[DIRECTIONS];
    struct work some[DIRECTIONS];
    for (int d = 0; d < DIRECTIONS; d++) {
        const struct work *all = &work[d == FORWARD ? from * states + to : to * states + from];
        rows[d] = all->layout.rows < MOST_ROWS ? all->layout.rows : MOST_ROWS;
        for (size_t row = 0; row < rows[d]; row++)
            values[d][row] = all->value[row * all->layout.rows / rows[d]];
        some[d] = (struct work){{rows[d], rows[d] > 0, &rows[d], NULL}, values[d], false};
    }
    struct estimate estimate = estimate_from_work(some);
    struct best best = estimate_best(&estimate);
    double samples = (double)(rows[FORWARD] + rows[REVERSE]);
    double overlap = estimate_is_two_sided(&estimate) ? estimate.overlap
                                                      : 1 / (1 + samples * best.error * best.error);
    return (struct link){overlap > 0 ? overlap : 0, isfinite(best.delta_f) ? best.delta_f : 0};
}

static bool is_sampled(const struct work *work, size_t states, size_t state)
{
    return work[state * states + !state].layout.rows > 0;
}

/* Prim's algorithm, which takes the states without samples last. */
struct tree tree_of(const struct work *work, size_t states)
{
    struct tree tree = {0};
    struct link best[MAX_STATES];
    bool joined[MAX_STATES] = {0};
    size_t newest = 0;
    while (newest + 1 < states && !is_sampled(work, states, newest))
        newest++;
    for (size_t s = 0; s < states; s++) {
        tree.parent[s] = newest;
        best[s] = (struct link){-1, 0};
    }
    for (size_t count = 0; count < states; count++) {
        joined[newest] = true;
        tree.free_energy[newest] = tree.free_energy[tree.parent[newest]] + best[newest].delta_f;
        size_t next = newest;
        double most = -INFINITY;
        for (size_t s = 0; s < states; s++) {
            if (joined[s])
                continue;
            struct link link =
                is_sampled(work, states, newest) ? link_of(work, states, newest, s) : best[s];
            if (link.overlap > best[s].overlap) {
                best[s] = link;
                tree.parent[s] = newest;
            }
            double merit = is_sampled(work, states, s) ? best[s].overlap : -2;
            next = merit > most ? s : next;
            most = fmax(most, merit);
        }
        newest = next;
    }
    return tree;
}

static size_t climb(const struct tree *tree, size_t state, size_t *ancestors)
{
    size_t count = 0;
    for (ancestors[count++] = state; tree->parent[state] != state;)
        ancestors[count++] = state = tree->parent[state];
    return count;
}

size_t tree_route(const struct tree *tree, size_t states, size_t *route)
{
    size_t down[MAX_STATES];
    size_t count = climb(tree, 0, route), left = climb(tree, states - 1, down) - 1;
    for (; count > 1 && left && route[count - 2] == down[left - 1]; left--)
        count--;
    while (left)
        route[count++] = down[--left];
    return count;
}

double route_overlap(const struct work *work, size_t states, const size_t *route, size_t count)
{
    double least = INFINITY;
    for (size_t i = 1; i < count; i++)
        least = fmin(least, link_of(work, states, route[i - 1], route[i]).overlap);
    return least;
}
