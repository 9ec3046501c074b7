/* Finds the path that the runs of one leg give. */
#pragma once

#include "worker/analysis/path.h"

/* Refuses a path with a gap. */
bool path_of_leg(struct path *path, struct dataset *dataset, size_t leg);
