/* The running work of steered pulls, of which only the last value of each is a sample. */
#pragma once

#include "worker/formats/switches.h"

/* Adds a row to the pull that the reading's last run holds. `work` has a value for each of its
 * series of work. `coordinate` is any that tells this pull from others, or 0. A restart begins a
 * new run: where the time goes back, and where the caller has seen one. */
bool pull_add_row(struct reading *reading, double time, const double *work, double coordinate,
                  bool restarted);

/* The `join` of a format, for those of its runs that pull_add_row has filled. */
void pulls_join(struct reading **readings, size_t count, const struct format *format);
