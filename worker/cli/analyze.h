/* A job on files, which are read in this process as a worker would read them from its blobs. */
#pragma once

#include "worker/cli/arguments.h"
#include "worker/cli/folder.h"

/* Gives the result, or complains, and returns the exit status. With --submit, --jobs or --scan, the
 * daemon does the job. */
int analyze_or_submit(json_t *document, const struct paths *paths,
                      const struct arguments *arguments);
