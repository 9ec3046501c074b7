/* Moves the ends of a job's routes to where it asks for them: to its pressure, or to coexistence.
 * This is Newton's method on their surfaces, in steps that those can be trusted for. */
#pragma once

#include "worker/phases/answer.h"

struct search {
    bool has_arrived;
    long moves, retreats, reheatings;
};

/* What has become of a route's chains. Each includes those before it. */
enum loss { NO_LOSS, SUMS_LOST, PATH_LOST, END_LOST };

enum search_failure {
    NO_FAILURE,
    WRONG_PHASE,
    WRONG_BRANCH,
    SUPERCRITICAL,
    NOT_FOUND,
    BOX_TOO_SMALL
};

struct search_step {
    enum search_failure failure;
    enum loss losses[MOST_PHASES];
};

void search_fields(const struct record *record, struct search *search);

/* The route of a new job. */
struct route search_first_route(const struct phase *phase);

/* Changes the routes by what their surveys show. After a loss, that route's survey is out of date.
 */
struct search_step search_advance(struct search *search, struct route *routes,
                                  const struct survey *surveys);
