/* What the engines share that write one switch or pull as a series in time. It may come in parts,
 * it may have broken off, and only its whole work is a sample. */
#pragma once

#include "worker/formats/format.h"

struct switch_kind {
    /* The series other than dH/dλ are work so far, which the engine starts at 0 in each part. */
    bool is_running_work;

    /* A switch broke off if it lacks this share of the time that the longest of its like takes. */
    double least_missing;

    /* Leaves only the series of work, with the whole work in its last row. `duration` is that of
     * the longest. */
    void (*finish)(struct run *run, double duration);
};

/* Joins the parts, empties the switches that broke off, and leaves one value in each other. Two
 * parts are also known by a series of ROLE_SLOPE that has the same value where they meet. */
void switches_settle(struct run **runs, size_t count, const struct switch_kind *kind);

static inline double run_duration(const struct run *run)
{
    return run_end(run) - run_start(run);
}
