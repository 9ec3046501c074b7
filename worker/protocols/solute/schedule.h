/* How much to sample in each direction, when to check the estimate next, and when to stop. */
#pragma once

#include "worker/protocols/solute/step.h"
#include "worker/sampling/stopping.h"

/* Production's nominal work: as the forecast has it, and at the most that the limits allow. */
double schedule_expected_operations(const struct brief *brief, const struct forecast *forecast);
double schedule_most_operations(const struct brief *brief, const struct forecast *forecast);

/* True if the job is going to give up on its target, whatever a better map might gain. */
bool schedule_is_hopeless(const struct brief *brief, const struct forecast *forecast);

enum stop schedule_stop(struct step *step, struct standing standing);

/* Sets the plan's goal for the next check, and returns the operations left in the whole job. */
double schedule_next_goal(struct step *step, const struct standing *standing);
