/* The list of umbrella windows that WHAM programs read: a file, a centre and a force constant a
 * line. Grossfield's correlation time and temperature may follow. */
#pragma once

#include "common/job/work_spec.h"
#include "worker/formats/input.h"

/* Whether a file's start shows that it is such a list. */
bool window_list_recognised(struct text head);

/* A job's `windows`, or NULL with the problem set. */
json_t *window_list_read(struct source source, const struct work_spec *options,
                         struct problem *problem);
