/* The work files of `analyze` and `submit`, and what --minus and --boresch make of their job. */
#pragma once

#include "worker/cli/arguments.h"
#include "worker/cli/folder.h"

/* Collects the operands and what --minus names, and adds to the job's `system` what follows from
 * them. Free the paths even if this fails. */
bool work_files_collect(struct paths *paths, json_t *system, char *const *operands, size_t count,
                        const struct arguments *arguments, struct problem *problem);

/* The option's value cut at each of the separators, as a new array of numbers or texts. */
json_t *option_list(const char *value, const char *separators);
