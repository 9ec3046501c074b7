/* Moves the ends of a job's paths to where it asks for them: to its pressure, or to coexistence.
 * This is Newton's method on their surfaces, in steps that those can be trusted for. */
#pragma once

#include "worker/protocols/phase/answer.h"

struct search {
    bool has_arrived;
    long moves, retreats, reheatings;
};

/* What has become of a path's chains. Each includes those before it. */
enum loss { NO_LOSS, SUMS_LOST, STEPS_LOST, END_LOST };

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

/* The path of a new job. */
struct phase_path search_first_path(const struct phase *phase);

/* Changes the paths by what their estimates show. After a loss, that path's estimate is out of
 * date.
 */
struct search_step search_advance(struct search *search, struct phase_path *paths,
                                  const struct path_estimate *estimates);
