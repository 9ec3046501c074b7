/* A `sample` task advances one chain by about a second of work. If that leaves it short of the
 * plan's goal, it names itself as its successor, so a chain never waits for the others. */
#pragma once

#include "worker/protocols/solute/step.h"

/* `seconds` is the CPU time after which the chain gives up its goal; infinite for none. */
void add_sample_task(const struct step *step, long waves_later, enum direction direction,
                     long chain, double seconds);

void perform_sample(struct assignment *assignment);
