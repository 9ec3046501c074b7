/* The files and folders on a command line, as a list of work files. */
#pragma once

#include "worker/formats/input.h"

#include <jansson.h>

struct paths {
    char **path;
    size_t count;
    json_t *passed_over;    /* the names of the folders' other files */
    bool has_equilibration; /* some folder holds its output beside that of production */
    bool takes_results; /* a folder without work stands for its saved results and tables of edges */
};

/* A folder becomes the work files below it, in the order in which people count, as listing_choose
 * picks them. Free the paths even if this fails. */
bool paths_collect(struct paths *paths, char *const *arguments, size_t count,
                   struct problem *problem);

/* The same, after those that are there. */
bool paths_add(struct paths *paths, char *const *arguments, size_t count, struct problem *problem);
bool paths_have(const struct paths *paths, const char *path);
void paths_free(struct paths *paths);

/* What a job calls the file: see job_read_with_files. */
const char *path_in_job(const char *path);

/* Tells the job what was passed over. Output of equilibration is left for it to pass over itself,
 * so that its result warns of that. */
void paths_ask_for_skipping(const struct paths *paths, json_t *system);

/* Opened when first read and closed at its end, as there can be more files than descriptors. The
 * path "-" is standard input. */
struct local_file {
    const char *path;
    int descriptor;
};

struct source local_source(struct local_file *file, const char *path, const char *name);
void local_close(struct local_file *file);
