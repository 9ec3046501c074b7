#include "worker/analysis/ti.h"

#include "common/memory.h"

#include <stdlib.h>

/* Of each state's mean dH/dλ in a sum. */
struct weights {
    double of[MAX_LAMBDA_COMPONENTS];
};

/* The variance of the sum of two components gives their covariance. */
static void add_covariance(struct gradient *gradient, const struct pool *pools, size_t a, size_t b)
{
    const struct layout *layout = &pools[a].work.layout;
    if (!pools_share_runs(&pools[a], &pools[b]) || layout->rows != pools[b].work.layout.rows)
        return;
    double *sums = series_new_column(layout->rows);
    for (size_t row = 0; row < layout->rows; row++)
        sums[row] = pools[a].work.value[row] + pools[b].work.value[row];
    struct summary summary = series_summarise(layout, sums);
    free(sums);
    for (int kind = 0; kind < 2; kind++) {
        double (*matrix)[MAX_LAMBDA_COMPONENTS] = gradient->covariance[kind];
        double of_sum = kind ? summary.variance_independent : summary.variance;
        double most = sqrt(matrix[a][a] * matrix[b][b]);
        matrix[a][b] = matrix[b][a] =
            fmax(-most, fmin(most, (of_sum - matrix[a][a] - matrix[b][b]) / 2));
    }
}

static void find_gradient(struct gradient *gradient, const struct study *study, size_t state,
                          const struct selection *selection)
{
    struct pool pools[MAX_LAMBDA_COMPONENTS];
    size_t components = study->path.components;
    gradient->independent_samples = INFINITY;
    for (size_t c = 0; c < components; c++) {
        pools[c] = pool_select(study_slope(study, state, c), selection);
        gradient->mean[c] = NAN;
        if (!pools[c].work.layout.rows || study_slope(study, state, c)->fault)
            continue;
        struct summary summary = series_summarise(&pools[c].work.layout, pools[c].work.value);
        gradient->mean[c] = summary.mean;
        gradient->covariance[0][c][c] = summary.variance;
        gradient->covariance[1][c][c] = summary.variance_independent;
        gradient->independent_samples =
            fmin(gradient->independent_samples, summary.samples / summary_inefficiency(&summary));
        for (size_t earlier = 0; earlier < c; earlier++)
            add_covariance(gradient, pools, earlier, c);
    }
    for (size_t c = 0; c < components; c++)
        pool_release(&pools[c], selection);
}

struct ti ti_of(const struct study *study, const struct selection *selection)
{
    struct ti ti = {&study->path, .gradients = allocate(study->path.states, sizeof *ti.gradients)};
    for (size_t c = 0; c < study->path.components; c++)
        ti.rules[c] = quadrature_find(&study->path, c);
    for (size_t state = 0; state < study->path.states; state++)
        find_gradient(&ti.gradients[state], study, state, selection);
    return ti;
}

void ti_free(struct ti *ti)
{
    free(ti->gradients);
}

/* Frees the weights. The states are sampled apart, so their variances add. */
static struct integral weighted_sum(const struct ti *ti, struct weights *weights)
{
    double value = 0, variance[2] = {0};
    for (size_t state = 0; state < ti->path->states; state++) {
        const struct gradient *gradient = &ti->gradients[state];
        const double *weight = weights[state].of;
        for (size_t a = 0; a < ti->path->components; a++) {
            value += weight[a] ? weight[a] * gradient->mean[a] : 0;
            for (size_t b = 0; weight[a] && b < ti->path->components; b++)
                for (int kind = 0; weight[b] && kind < 2; kind++)
                    variance[kind] += weight[a] * weight[b] * gradient->covariance[kind][a][b];
        }
    }
    free(weights);
    return isfinite(value) ? (struct integral){value, sqrt(variance[0]), sqrt(variance[1])}
                           : (struct integral){NAN, NAN, NAN};
}

static double width_of(const struct path *path, size_t step, size_t component)
{
    return path->lambda[step + 1].value[component] - path->lambda[step].value[component];
}

static void add_nodes(struct weights *weights, const struct quadrature *rule, size_t component,
                      double from, double to)
{
    for (size_t node = 0; from != to && node < rule->count; node++)
        weights[rule->first + node].of[component] += quadrature_weight(rule, node, from, to);
}

static void add_component(struct weights *weights, const struct ti *ti, const bool *among, size_t c)
{
    const struct quadrature *rule = &ti->rules[c];
    if (rule->count && !among) {
        add_nodes(weights, rule, c, quadrature_start(rule), 1 - quadrature_start(rule));
        return;
    }
    for (size_t step = 0; step + 1 < ti->path->states; step++) {
        if ((among && !among[step]) || !width_of(ti->path, step, c))
            continue;
        if (rule->count)
            add_nodes(weights, rule, c, quadrature_lambda(rule, step),
                      quadrature_lambda(rule, step + 1));
        for (size_t end = 0; !rule->count && end < 2; end++)
            weights[step + end].of[c] += width_of(ti->path, step, c) / 2;
    }
}

struct integral ti_integral(const struct ti *ti, const bool *among, unsigned components)
{
    struct weights *weights = allocate(ti->path->states, sizeof *weights);
    for (size_t c = 0; c < ti->path->components; c++)
        if (components >> c & 1)
            add_component(weights, ti, among, c);
    return weighted_sum(ti, weights);
}

/* Whether a component goes on the same way through the state, with no turn in the path. */
static bool is_smooth_at(const struct path *path, size_t state, size_t component)
{
    return state > 0 && state + 1 < path->states &&
           path_changes(path, state - 1) == path_changes(path, state) &&
           width_of(path, state - 1, component) * width_of(path, state, component) > 0;
}

/* A trapezoid of width h is too high by h^3 f''/12, with f'' taken at those of its ends that have
 * a second difference. */
struct integral ti_grid_bias(const struct ti *ti)
{
    const struct path *path = ti->path;
    struct weights *weights = allocate(path->states, sizeof *weights);
    bool any = false;
    for (size_t step = 0; step + 1 < path->states; step++)
        for (size_t c = 0; c < path->components; c++) {
            int ends = is_smooth_at(path, step, c) + is_smooth_at(path, step + 1, c);
            for (size_t at = step; at <= step + 1; at++) {
                if (ti->rules[c].count || !is_smooth_at(path, at, c))
                    continue;
                double left = width_of(path, at - 1, c), right = width_of(path, at, c);
                double factor = pow(width_of(path, step, c), 3) / (6 * ends * (left + right));
                weights[at - 1].of[c] += factor / left;
                weights[at].of[c] -= factor / left + factor / right;
                weights[at + 1].of[c] += factor / right;
                any = true;
            }
        }
    struct integral bias = weighted_sum(ti, weights);
    return any ? bias : (struct integral){NAN, NAN, NAN};
}
