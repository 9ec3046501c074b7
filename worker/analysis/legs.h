/* Finds the path through all the legs of a dataset. */
#pragma once

#include "worker/analysis/path.h"

/* Refuses a path with a gap. Several legs become one path, in which each has components of its own;
 * their runs are relabelled to match. */
bool path_find(struct path *path, struct dataset *dataset);
