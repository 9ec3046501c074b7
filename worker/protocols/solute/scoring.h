/* The pilot pass that scores maps on the same configurations, and settles production's method. */
#pragma once

#include "common/job/stage_choice.h"
#include "worker/protocols/solute/step.h"

void scoring_begin(struct step *step);

/* Returns the purpose of the next pass, or GOES_ON after raising the goal. */
enum purpose scoring_end(struct step *step);

/* True if a pilot run of the maps that need no training has met its goal, and so can tell about
 * what the step would cost. */
bool scoring_can_price(const struct step *step);
struct price scoring_price(const struct step *step);
