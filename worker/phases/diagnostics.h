/* Whether the free energy of a route and its error can be trusted. */
#pragma once

#include "worker/phases/search.h"

struct diagnostics {
    bool too_short; /* some stations are */
    bool drifting;
};

/* Whether a station has too few independent samples for its error, or too few in a step's overlap.
 */
bool station_is_short(const struct survey *survey, long station);

/* Warns of each doubt about a laid route, and withholds `converged`. */
struct diagnostics judge_survey(struct judgement *judgement, const struct survey *survey);

/* The same for a search that has failed. */
void judge_failure(struct judgement *judgement, enum search_failure failure,
                   const struct survey *surveys);
