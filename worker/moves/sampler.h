/* A Markov chain of one state. A sweep goes through the kinds of move in turn, and tries those that
 * are due. It is done in pieces, so that even a vast box can be put aside within a moment. */
#pragma once

#include "worker/moves/move.h"

extern const char *const move_names[];

/* It then needs sampler_start or sampler_fields, and must stay where it is. */
void sampler_init(struct sampler *sampler, const struct state *state, const struct kernel *kernel,
                  struct stream stream);
void sampler_free(struct sampler *sampler);

/* Fills in a first configuration's arrays. */
typedef void starter(struct configuration start, const struct state *state, struct stream stream);

/* At random outside any cavity. Unlike a lattice, this suits any number of particles and cannot
 * leave a liquid stuck as a crystal. */
starter start_at_random;

void sampler_start(struct sampler *sampler, starter *start);

/* Or it starts where a sampler of a nearby state has got to, with a multiple of that one's steps.
 */
void sampler_take_over(struct sampler *sampler, const struct sampler *from,
                       struct configuration configuration, double step_factor);

/* Counts the sweeps from just after relaxation again, so that tuning can follow a new state. The
 * stream must be a new one. */
void sampler_retune(struct sampler *sampler);

/* Tuning moves the sizes toward those that decorrelate fastest. It breaks detailed balance, so it
 * is for equilibration only. */
struct piece sampler_advance(struct sampler *sampler, bool tuning);
void sampler_sweep(struct sampler *sampler, bool tuning);

/* Sets `earlier`. */
void sampler_remember_places(struct sampler *sampler);

/* The mean square displacement since then, over sigma^2, without the drift of the whole. */
double sampler_mobility(const struct sampler *sampler);

/* The mean work of a sweep. */
double sampler_sweep_operations(const struct sampler *sampler);

/* A sampler that reads what another wrote goes on exactly as that one would have. */
void sampler_fields(const struct record *record, struct sampler *sampler);
