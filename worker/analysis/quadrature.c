#include "worker/analysis/quadrature.h"

#include <gsl/gsl_integration.h>

/* People type the nodes with three decimals or more. */
static const double typing = 1e-3;

/* The zeros of a Jacobi polynomial with both exponents 0 are Legendre's nodes, and with both 1 the
 * inner ones of Lobatto. */
static bool fits(struct quadrature *rule, const struct path *path, size_t component,
                 double exponent)
{
    gsl_integration_fixed_workspace *jacobi = gsl_integration_fixed_alloc(
        gsl_integration_fixed_jacobi, rule->count, 0, 1, exponent, exponent);
    const struct lambda *states = path->lambda + rule->first;
    bool falls = states[0].value[component] > states[1].value[component], near = jacobi;
    for (size_t i = 0; near && i < rule->count; i++) {
        rule->node[i] = gsl_integration_fixed_nodes(jacobi)[falls ? rule->count - 1 - i : i];
        near = fabs(states[i].value[component] - rule->node[i]) < typing;
    }
    gsl_integration_fixed_free(jacobi);
    return near;
}

struct quadrature quadrature_find(const struct path *path, size_t component)
{
    const struct quadrature none = {0};
    size_t from = 0, to = path->states - 1;
    while (from < to && !(path_changes(path, from) >> component & 1))
        from++;
    while (from < to && !(path_changes(path, to - 1) >> component & 1))
        to--;
    double start = path->lambda[from].value[component], end = path->lambda[to].value[component];
    bool has_start = start == (start > end), has_end = end == (end > start);
    size_t ends = has_start + has_end;
    if (to - from < 1 + ends || to - from >= MOST_NODES)
        return none;
    struct quadrature rule = {to - from + 1 - ends, .first = from + has_start};
    if (fits(&rule, path, component, 0))
        return rule;
    if (ends < 2 || !fits(&rule, path, component, 1))
        return none;
    memmove(rule.node + 1, rule.node, rule.count * sizeof *rule.node);
    rule.node[0] = start;
    rule.node[rule.count + 1] = end;
    rule.count += 2;
    rule.first = from;
    return rule;
}

double quadrature_lambda(const struct quadrature *rule, size_t state)
{
    if (state < rule->first)
        return quadrature_start(rule);
    state -= rule->first;
    return state < rule->count ? rule->node[state] : 1 - quadrature_start(rule);
}

/* The integral of the node's Lagrange polynomial, by a rule that is exact for it. */
double quadrature_weight(const struct quadrature *rule, size_t node, double from, double to)
{
    gsl_integration_glfixed_table *table = gsl_integration_glfixed_table_alloc(MOST_NODES / 2);
    double sum = 0;
    for (size_t i = 0; i < table->n; i++) {
        double lambda, term;
        gsl_integration_glfixed_point(from, to, i, &lambda, &term, table);
        for (size_t other = 0; other < rule->count; other++)
            if (other != node)
                term *= (lambda - rule->node[other]) / (rule->node[node] - rule->node[other]);
        sum += term;
    }
    gsl_integration_glfixed_table_free(table);
    return sum;
}
