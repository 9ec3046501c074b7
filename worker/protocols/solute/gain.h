/* What a result says of a learned map. */
#pragma once

#include "worker/protocols/solute/findings.h"

/* Gives `variance_gain` to the entry of `estimates` for one map, if that was trained. */
void add_variance_gain(json_t *entry, const struct findings *findings, size_t map);
