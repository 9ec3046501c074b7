/* The blobs and tasks of a job about whole phases. */
#pragma once

#include "worker/phases/survey.h"
#include "worker/phases/walker.h"
#include "worker/pipeline/assignment.h"
#include "worker/stored/names.h"

/* These return false if they fail the assignment. Free a route even then. */
bool route_load(struct route *route, struct assignment *assignment, int phase);
void route_save(struct route *route, struct assignment *assignment, int phase);

struct name walker_name(int phase, long station, long chain);

/* From the chain's blob, which this task may have written itself. */
bool walker_load(struct walker *walker, struct assignment *assignment, long chain);
void walker_save(struct walker *walker, struct assignment *assignment, long station, long chain);

/* A chain that has none stored keeps its empty ones. */
bool sums_load(struct sums *sums, struct assignment *assignment, int phase, long station,
               long chain);

/* Runs the handler on the phase that the task names, with its route. */
void route_serve(struct assignment *assignment,
                 void (*handler)(struct assignment *, const struct phase *, struct route *));

/* Whether the task has had its share of work, or of the job's time. */
bool task_is_spent(struct assignment *assignment, double operations);

/* Fails the job if a walker's hard spheres should long have come apart. */
void fail_if_jammed(struct assignment *assignment, const struct walker *walker);

/* `lay` settles a route's end and scouts its path. `seconds` may be infinite. */
void add_lay_task(struct assignment *assignment, long waves_later, int phase,
                  const struct route *route, double seconds);

/* `walk` takes chains to their stations' goals. The first gives the operations that they lack. */
double walks_lacking(const struct survey *survey);
void add_walk_tasks(struct assignment *assignment, const struct survey *survey,
                    double seconds_an_operation);
