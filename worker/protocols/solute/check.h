/* One convergence check of a step: what its chains have found, whether that is enough, and what
 * they are to do next. */
#pragma once

#include "worker/protocols/solute/result.h"
#include "worker/protocols/solute/schedule.h"

struct check {
    struct step step;
    struct standing standing;
    enum stop stop;
};

/* Loads the open step's plan, or makes the first if `fresh`, and estimates. False if the assignment
 * has failed. The caller frees findings->work_plots. */
bool check_step(struct check *check, struct findings *findings, bool fresh);

/* Sets `stop` by the step's limits. */
void check_decide(struct check *check);

/* Adds the next tasks, one wave later. Returns the operations that the step has left. */
double check_go_on(struct check *check);

double check_operations_done(const struct check *check);
