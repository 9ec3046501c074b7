/* Whether the free energy of a path and its error can be trusted. */
#pragma once

#include "worker/protocols/phase/search.h"

struct diagnostics {
    bool too_short; /* some windows are */
    bool drifting;
};

/* Whether a window has too few independent samples for its error, or too few in a step's overlap.
 */
bool window_is_short(const struct path_estimate *estimate, long window);

/* Warns of each doubt about a placed path, and withholds `converged`. */
struct diagnostics judge_path(struct judgement *judgement, const struct path_estimate *estimate);

/* The same for a search that has failed. */
void judge_failure(struct judgement *judgement, enum search_failure failure,
                   const struct path_estimate *estimates);
