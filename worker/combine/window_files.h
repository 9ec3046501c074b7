/* Which of a profile's files is which window's. */
#pragma once

#include "worker/combine/combination.h"

/* The job's windows, each with the `index` of its file among the sources, as a new array. The other
 * files are passed over. NULL, with the problem set, if the list is bad. */
json_t *window_files_match(struct combining *combining);
