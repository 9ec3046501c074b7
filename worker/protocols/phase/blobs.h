/* The blobs and tasks of a job about whole phases. */
#pragma once

#include "worker/protocols/phase/path_estimate.h"
#include "worker/protocols/phase/window_chain.h"
#include "worker/stored/names.h"
#include "worker/tasks/assignment.h"

/* These return false if they fail the assignment. Free a path even then. */
bool path_load(struct phase_path *path, struct assignment *assignment, int phase);
void path_save(struct phase_path *path, struct assignment *assignment, int phase);

struct name window_chain_name(int phase, long window, long replica);

/* From the chain's blob, which this task may have written itself. */
bool window_chain_load(struct window_chain *chain, struct assignment *assignment, long replica);
void window_chain_save(struct window_chain *chain, struct assignment *assignment, long window,
                       long replica);

/* A chain that has none stored keeps its empty ones. */
bool sums_load(struct sums *sums, struct assignment *assignment, int phase, long window,
               long replica);

/* Runs the handler on the phase that the task names, with its path. */
void path_serve(struct assignment *assignment,
                void (*handler)(struct assignment *, const struct phase *, struct phase_path *));

/* Fails the job if a chain's hard spheres should long have come apart. */
void fail_if_jammed(struct assignment *assignment, const struct window_chain *chain);

/* This task settles a path's end and places its windows. `seconds` may be infinite. */
void perform_place(struct assignment *assignment);
void add_place_task(struct assignment *assignment, long waves_later, int phase,
                    const struct phase_path *path, double seconds);

/* This one takes chains to their windows' goals. The second gives the operations that they lack. */
void perform_sample_windows(struct assignment *assignment);
double windows_lacking(const struct path_estimate *estimate);
void add_window_tasks(struct assignment *assignment, const struct path_estimate *estimate,
                      double seconds_an_operation);
