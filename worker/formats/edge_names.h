/* The two ligands in an edge's name: A~B, A->B, A_to_B, or pmx's edge_A_B. */
#pragma once

#include "worker/formats/text.h"

#include <jansson.h>

/* Whether it has a mark that can mean nothing else, as the first three have. */
bool plainly_names_edge(struct text name);

/* Gives `from` and `to` to each of the edges that has only a `name`. The ligands' own names may
 * have underscores, so the names are read together. Refuses one that stays in doubt. */
bool edges_split_names(json_t *edges, struct problem *problem);
