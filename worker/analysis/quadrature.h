/* Windows at the nodes of a Gauss rule on [0, 1]. The rule integrates the polynomial through their
 * dH/dλ, and so gives the whole change without windows at the ends. */
#pragma once

#include "worker/analysis/path.h"

enum { MOST_NODES = 32 };

struct quadrature {
    size_t count;            /* of nodes; 0 if the windows fit no rule */
    size_t first;            /* the state of the first; the others follow it on the path */
    double node[MOST_NODES]; /* with all the digits that the files lack */
};

/* Gauss–Legendre, with or without states at 0 and 1 around its nodes; or Gauss–Lobatto. */
struct quadrature quadrature_find(const struct path *path, size_t component);

/* The end, 0 or 1, that lies before the first node. */
static inline double quadrature_start(const struct quadrature *rule)
{
    return rule->node[0] > rule->node[1];
}

/* The λ of a state: its node's, or that of the end on its side. */
double quadrature_lambda(const struct quadrature *rule, size_t state);

/* The weight of a node in the integral between two values of λ. */
double quadrature_weight(const struct quadrature *rule, size_t node, double from, double to);
