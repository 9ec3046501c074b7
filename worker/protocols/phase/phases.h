/* All that a convergence check of whole phases reads from its blobs, and writes back. */
#pragma once

#include "worker/protocols/phase/blobs.h"
#include "worker/protocols/phase/search.h"

struct phases {
    struct assignment *assignment;
    int count;
    struct search search;
    long discards, untrusted_checks;
    struct phase phases[MOST_PHASES];
    struct phase_path paths[MOST_PHASES],
        as_sampled[MOST_PHASES]; /* the second stay as they were */
    struct path_estimate estimates[MOST_PHASES];
    enum loss losses[MOST_PHASES];
    struct solution solution;
    bool is_solved;
    double operations_left; /* NaN until an estimate tells */
};

/* A protocol's `open`, `close` and `save`. Saving also drops what the paths' losses have made
 * useless. */
void *phases_open(struct assignment *assignment, bool fresh);
void phases_close(void *own);
void phases_save(void *own);
