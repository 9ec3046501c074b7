/* How many samples each window is to have. */
#pragma once

#include "worker/protocols/phase/answer.h"

/* The work of one sample of a window, as measured or else as guessed. */
double effort_of_a_sample(const struct path_estimate *estimate, long window);

/* Raises the goals to what a step of the search needs, or else a first estimate. */
void effort_begin(struct phase_path *path, const struct phase *phase, bool searching);

/* Sets the goals that give the gap this error for the least work, and returns what that work
 * exceeds the present by. They are cut so that the work at most triples, and grows by
 * `most_operations` at most. An error of 0 asks for all the samples that the job allows. With
 * `doubtful`, all are raised by half. */
double effort_aim(struct phase_path *paths, const struct path_estimate *estimates,
                  const struct solution *solution, double error, bool doubtful,
                  double most_operations);
