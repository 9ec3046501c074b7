/* A job on files, which are read in this process as a worker would read them from its blobs. */
#pragma once

#include "worker/cli/folder.h"
#include "worker/cli/output.h"

/* Gives the result, or complains, and returns the exit status. */
int analyze_here(json_t *document, const struct paths *paths, const struct output *output);
