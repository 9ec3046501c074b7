/* An edge a·x with the variance s² lowers the trace of C by |C a|² / (s² + a·C a). */
#include "worker/combine/next_edges.h"

#include "common/memory.h"

#include <gsl/gsl_blas.h>
#include <math.h>
#include <stdlib.h>

static size_t best_known(const struct graph *graph, const struct correlated *nodes, size_t part)
{
    size_t best = 0;
    for (size_t node = 0; node < graph->nodes; node++)
        if (graph->part[node] == part &&
            (graph->part[best] != part ||
             correlated_error(nodes, node) < correlated_error(nodes, best)))
            best = node;
    return best;
}

/* a·M a for the edge from i to j, with j < i. It reads only the lower triangle. */
static double along_edge(const double *matrix, size_t count, size_t i, size_t j)
{
    return matrix[i * count + i] + matrix[j * count + j] - 2 * matrix[i * count + j];
}

static struct proposal best_edge(const struct graph *graph, const struct correlated *nodes,
                                 const double *square, double variance)
{
    struct proposal best = {};
    size_t count = nodes->count;
    double trace = 0;
    for (size_t i = 0; i < count; i++) {
        trace += nodes->covariance[i * count + i];
        for (size_t j = 0; j < i; j++) {
            double gain = along_edge(square, count, i, j) /
                          (variance + along_edge(nodes->covariance, count, i, j));
            /* Rounding must not choose among edges that are equal by symmetry. */
            if (gain > best.gain * (1 + 1e-9) && graph->part[i] == graph->part[j])
                best = (struct proposal){{j, i}, gain};
        }
    }
    best.gain /= trace;
    return best;
}

/* With u = C a and d = s² + a·u, C loses u uᵀ / d. So C² loses v uᵀ + u vᵀ, where
 * v = C u / d - u |u|² / 2d². */
static void add_edge(struct correlated *nodes, gsl_matrix *square, struct link link,
                     double variance)
{
    const struct term terms[] = {{link.from, -1}, {link.to, 1}};
    gsl_matrix_view covariance =
        gsl_matrix_view_array(nodes->covariance, nodes->count, nodes->count);
    gsl_vector *u = gsl_vector_alloc(nodes->count), *v = gsl_vector_alloc(nodes->count);
    correlated_with_sum(nodes, terms, 2, u->data);
    double d = variance + u->data[link.to] - u->data[link.from];
    gsl_vector_memcpy(v, u);
    gsl_blas_dgemv(CblasNoTrans, 1 / d, &covariance.matrix, u, -pow(gsl_blas_dnrm2(u) / d, 2) / 2,
                   v);
    gsl_blas_dsyr2(CblasLower, -1, u, v, square);
    correlated_observe(nodes, terms, 2, 0, variance);
    gsl_vector_free(u);
    gsl_vector_free(v);
}

size_t propose_edges(const struct graph *graph, const struct correlated *nodes, double error,
                     struct proposal proposals[MOST_PROPOSALS])
{
    size_t count = 0;
    for (size_t part = 1; part < graph->parts && count < MOST_PROPOSALS; part++)
        proposals[count++] =
            (struct proposal){{best_known(graph, nodes, 0), best_known(graph, nodes, part)}, NAN};
    struct correlated later = correlated_copy(nodes);
    gsl_matrix_view covariance = gsl_matrix_view_array(later.covariance, later.count, later.count);
    gsl_matrix *square = gsl_matrix_calloc(later.count, later.count);
    gsl_blas_dsyrk(CblasLower, CblasNoTrans, 1, &covariance.matrix, 0, square);
    for (; count < MOST_PROPOSALS; count++) {
        proposals[count] = best_edge(graph, &later, square->data, error * error);
        add_edge(&later, square, proposals[count].link, error * error);
    }
    gsl_matrix_free(square);
    correlated_free(&later);
    return count;
}
