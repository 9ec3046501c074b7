/* Newton's equations, by steps that can be undone and that keep volume in phase space. A hard wall
 * around the origin reflects the first sites.
 *
 * All masses are 1 and all inertia tensors spheres, since no average depends on them. A molecule's
 * spin times its radius of gyration is then one more velocity. */
#pragma once

#include "worker/forces/system.h"

/* The forces that a step evaluates. */
enum { FORCES_A_STEP = 3 };

struct dynamics {
    struct system *system; /* which keeps its forces */
    const struct kernel *kernel;
    struct triple *velocity; /* one for each of the system's forces */
    float *scratch;
};

/* With all at rest. */
void dynamics_init(struct dynamics *dynamics, struct system *system, const struct kernel *kernel);
void dynamics_free(struct dynamics *dynamics);

/* Leaves the system's totals at hand. False, with the configuration spoiled, if something would go
 * further in one drift than dynamics_longest_move. */
bool dynamics_run(struct dynamics *dynamics, double time_step, int steps);
double dynamics_longest_move(const struct dynamics *dynamics);

/* In kT. */
double dynamics_kinetic_energy(const struct dynamics *dynamics);
double dynamics_energy(struct dynamics *dynamics);

void dynamics_scale_velocities(struct dynamics *dynamics, double factor);

/* Keeps this share of each velocity, and adds as much noise as leaves them thermal. */
void dynamics_stir(struct dynamics *dynamics, double kept, struct stream stream, uint64_t sweep);

/* Goes some way down the forces, each step at most `longest`, to undo overlaps that no time step
 * could bear. */
void dynamics_descend(struct dynamics *dynamics, double longest, int steps);

/* Appends all places and velocities, and puts them back. */
void dynamics_save(const struct dynamics *dynamics, struct buffer *to);
void dynamics_restore(struct dynamics *dynamics, struct cursor from);
