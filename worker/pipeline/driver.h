/* The one driver of simulations:
 *
 *     prepare ──▶ a round of the protocol's tasks ──▶ reduce ──▶ result
 *                             ▲───────────────────────────┘
 *
 * `prepare` starts a job or takes it up again. `reduce` checks all that has been sampled, writes
 * the result so far, and either ends the job or begins the next round. */
#pragma once

#include "worker/tasks/assignment.h"

/* False if the job has no such kind of task. */
bool drive(struct assignment *assignment, const char *kind);
