/* The passes before production, and their order. */
#pragma once

#include "worker/protocols/solute/step.h"

/* Makes the plan of a new step. */
void pilot_begin(struct step *step);

/* Once the plan's goal is met: raises the goal, or begins the next pass. Production begins with no
 * goal. */
void pilot_advance(struct step *step);
