/* From the rows that were given to a network's edges. */
#pragma once

#include "worker/combine/combination.h"

/* Takes on their verdicts, leaves out those that failed, counts a table once that is there twice,
 * and makes one edge of the rows that are its legs. */
bool edge_rows_settle(struct combining *combining, json_t *rows);

static inline const char *source_of(const json_t *row)
{
    return json_string_value(json_object_get(row, "source"));
}
