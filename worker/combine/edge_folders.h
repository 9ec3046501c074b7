/* A network's edges from the engines' output, in a folder for each. */
#pragma once

#include "worker/combine/combination.h"

/* Estimates each edge, as the difference of its legs if it has two, and appends it to `edges`. */
bool edges_from_folders(struct combining *combining, const struct source *sources, size_t count,
                        json_t *edges);
