/* The states that a dataset joins, in order. */
#pragma once

#include "worker/analysis/dataset.h"

struct path {
    size_t states, components;
    size_t others; /* states after those of the path, which only MBAR uses */
    struct lambda lambda[MAX_STATES];
    size_t as_listed[MAX_STATES]; /* the indices of both kinds, in the order of their file */
    struct component_names names;
    bool slopes_only; /* there is dH/dλ, and no work */
};

static inline size_t path_size(const struct path *path)
{
    return path->states + path->others;
}

/* Whether its states have numbers in place of λ. */
static inline bool path_is_numbered(const struct path *path)
{
    return !strcmp(path->names.name[0], "state");
}

/* path_size for one that is neither on the path nor among the others. */
size_t path_index(const struct path *path, const struct lambda *lambda);

/* A bit for each component that the step changes. */
unsigned path_changes(const struct path *path, size_t step);

/* The same for the steps to and from a state. */
unsigned path_changes_at(const struct path *path, size_t state);
