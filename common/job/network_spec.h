/* The fields of a `network` job. */
#pragma once

#include <jansson.h>

enum { MAX_NODES = 3000, MAX_EDGES = 20000 };

/* Gives one of its `edges` the answer and verdict of a result. */
void network_edge_take_result(json_t *edge, const json_t *result);
