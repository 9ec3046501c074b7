#include "worker/combine/agreement.h"

#include "common/json.h"
#include "common/memory.h"

#include <gsl/gsl_rng.h>
#include <gsl/gsl_sort.h>
#include <gsl/gsl_statistics.h>
#include <math.h>
#include <stdlib.h>

enum { DRAWS = 1000 };
enum statistic { RMSE, MUE, KENDALL, SPEARMAN, PEARSON, EDGE_RMSE, EDGE_MUE, STATISTICS };
static const char *const keys[] = {"rmse",      "mue",       "kendall_tau", "spearman_rho",
                                   "pearson_r", "edge_rmse", "edge_mue"};

/* The ligands that were drawn, some more than once. */
struct draw {
    const struct comparison *comparison;
    size_t count, *node;
    double *times;         /* of each node */
    double *shift, *drawn; /* of each part */
    double *x, *y, *scratch;
    size_t edges; /* between ligands that were drawn */
};

/* τ-b, which allows for ties. */
static double kendall_tau(const double *x, const double *y, size_t count)
{
    long concordance = 0, unequal_x = 0, unequal_y = 0;
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < i; j++) {
            int by_x = (x[i] > x[j]) - (x[i] < x[j]), by_y = (y[i] > y[j]) - (y[i] < y[j]);
            concordance += (long)by_x * by_y;
            unequal_x += by_x != 0;
            unequal_y += by_y != 0;
        }
    return (double)concordance / sqrt((double)unequal_x * (double)unequal_y);
}

static void compare_ligands(struct draw *draw, double *statistics)
{
    const struct comparison *all = draw->comparison;
    const size_t *part = all->graph->part;
    double count = (double)draw->count;
    for (size_t p = 0; p < all->graph->parts; p++)
        draw->shift[p] = draw->drawn[p] = 0;
    for (const size_t *node = draw->node; node < draw->node + draw->count; node++) {
        draw->shift[part[*node]] += all->measured[*node] - all->computed[*node];
        draw->drawn[part[*node]]++;
    }
    for (size_t p = 0; p < all->graph->parts; p++)
        draw->shift[p] /= draw->drawn[p];
    double squares = 0, sizes = 0;
    for (size_t i = 0; i < draw->count; i++) {
        draw->x[i] = all->measured[draw->node[i]];
        draw->y[i] = all->computed[draw->node[i]] + draw->shift[part[draw->node[i]]];
        squares += pow(draw->y[i] - draw->x[i], 2);
        sizes += fabs(draw->y[i] - draw->x[i]);
    }
    statistics[RMSE] = sqrt(squares / count);
    statistics[MUE] = sizes / count;
    statistics[KENDALL] = kendall_tau(draw->x, draw->y, draw->count);
    statistics[SPEARMAN] = gsl_stats_spearman(draw->x, 1, draw->y, 1, draw->count, draw->scratch);
    statistics[PEARSON] = gsl_stats_correlation(draw->x, 1, draw->y, 1, draw->count);
}

/* Edges that share a ligand share its error, so an edge counts as often as both its ends. */
static void compare_edges(struct draw *draw, double *statistics)
{
    const struct comparison *all = draw->comparison;
    for (size_t node = 0; node < all->graph->nodes; node++)
        draw->times[node] = 0;
    for (size_t i = 0; i < draw->count; i++)
        draw->times[draw->node[i]]++;
    double count = 0, squares = 0, sizes = 0;
    for (size_t edge = 0; edge < all->graph->edges; edge++) {
        struct link link = all->graph->link[edge];
        double times = draw->times[link.from] * draw->times[link.to];
        double miss = all->edge_values[edge] - (all->measured[link.to] - all->measured[link.from]);
        if (!times)
            continue;
        count += times;
        squares += times * miss * miss;
        sizes += times * fabs(miss);
    }
    draw->edges = (size_t)count;
    statistics[EDGE_RMSE] = sqrt(squares / count);
    statistics[EDGE_MUE] = sizes / count;
}

/* Of the draws in which the statistic exists. */
static void add_statistic(json_t *out, const char *key, double value, double *draws)
{
    size_t count = 0;
    for (size_t i = 0; i < DRAWS; i++)
        if (isfinite(draws[i]))
            draws[count++] = draws[i];
    gsl_sort(draws, 1, count);
    double ends[] = {gsl_stats_quantile_from_sorted_data(draws, 1, count, 0.025),
                     gsl_stats_quantile_from_sorted_data(draws, 1, count, 0.975)};
    char *error_key = format_text("%s_error", key), *interval_key = format_text("%s_interval", key);
    bool known = count > DRAWS / 2;
    json_object_set_new(out, key, json_figure(value));
    json_object_set_new(out, error_key, json_figure(known ? gsl_stats_sd(draws, 1, count) : NAN));
    json_object_set_new(out, interval_key, known ? json_figures(ends, 2) : json_null());
    free(error_key);
    free(interval_key);
}

static void resample(struct draw *draw, int64_t seed, double *draws)
{
    size_t *measured = duplicate(draw->node, draw->count * sizeof *measured);
    gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);
    gsl_rng_set(random, (unsigned long)seed);
    for (size_t d = 0; d < DRAWS; d++) {
        double statistics[STATISTICS];
        for (size_t i = 0; i < draw->count; i++)
            draw->node[i] = measured[gsl_rng_uniform_int(random, draw->count)];
        compare_ligands(draw, statistics);
        compare_edges(draw, statistics);
        for (size_t s = 0; s < STATISTICS; s++)
            draws[s * DRAWS + d] = statistics[s];
    }
    gsl_rng_free(random);
    free(measured);
}

json_t *agreement_of(const struct comparison *comparison, int64_t seed, double *shift)
{
    size_t nodes = comparison->graph->nodes;
    double *room = allocate(7 * nodes, sizeof *room), whole[STATISTICS];
    struct draw draw = {comparison,
                        .node = allocate(nodes, sizeof(size_t)),
                        .times = room,
                        .shift = room + nodes,
                        .drawn = room + 2 * nodes,
                        .x = room + 3 * nodes,
                        .y = room + 4 * nodes,
                        .scratch = room + 5 * nodes};
    for (size_t node = 0; node < nodes; node++)
        if (!isnan(comparison->measured[node]))
            draw.node[draw.count++] = node;
    compare_ligands(&draw, whole);
    compare_edges(&draw, whole);
    for (size_t part = 0; part < comparison->graph->parts; part++)
        shift[part] = draw.shift[part];
    json_t *out =
        json_pack("{sI sI}", "ligands", (json_int_t)draw.count, "edges", (json_int_t)draw.edges);
    double *draws = allocate((size_t)STATISTICS * DRAWS, sizeof *draws);
    resample(&draw, seed, draws);
    for (size_t s = 0; s < STATISTICS; s++)
        add_statistic(out, keys[s], whole[s], draws + s * DRAWS);
    free(draws);
    free(draw.node);
    free(room);
    return out;
}
