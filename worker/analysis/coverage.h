/* Warnings of what a path leaves out. */
#pragma once

#include "worker/analysis/path.h"

/* `runs` are all those of the path's leg. */
void remark_on_coverage(const struct path *path, const struct run *const *runs, size_t count,
                        struct judgement *remarks);
