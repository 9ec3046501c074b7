/* All that one look at a job about whole phases reads from its blobs, and writes back. */
#pragma once

#include "worker/phases/search.h"
#include "worker/pipeline/routes.h"

struct review {
    struct assignment *assignment;
    int count;
    struct search search;
    long discards, doubts_at_target;
    struct phase phases[MOST_PHASES];
    struct route routes[MOST_PHASES], surveyed[MOST_PHASES]; /* the second stay as they were */
    struct survey surveys[MOST_PHASES];
    enum loss losses[MOST_PHASES];
    struct judgement judgement;
    bool box_is_too_small;  /* for the cut-off, where the search has to go */
    double operations_left; /* NaN until an estimate tells */
};

/* Loads and surveys the routes, or with `fresh` starts them. Close it even if this fails. */
bool review_open(struct review *review, bool fresh);
void review_close(struct review *review);

/* Stores the search and the routes, and drops what their losses have made useless. */
void review_save(struct review *review);
