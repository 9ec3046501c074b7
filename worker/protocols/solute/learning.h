/* The pilot pass that trains a learned map. Its chains keep their configurations, and then `train`
 * tasks, one after another, advance the map in the plan. */
#pragma once

#include "worker/protocols/solute/step.h"

void learning_begin(struct step *step);

/* True if the pass's configurations are all there, and training has yet to end. */
bool learning_needs_training(const struct step *step);

/* The task adds its own successor until training ends or `seconds` of CPU time have passed. */
void add_train_task(const struct step *step, long waves_later, double seconds);

void perform_train(struct assignment *assignment);
