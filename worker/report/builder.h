/* The one builder of results, for simulations and for users' files. It is fed with plain data, and
 * docs/jobs.md describes what comes out. */
#pragma once

#include "worker/report/stages.h"

struct provenance {
    const char *kernel;
    int64_t seed;
    double cpu_seconds;
    double training_seconds; /* negative if no map was trained */
};

struct result_parts {
    const struct stage *steps;
    size_t step_count; /* 0 if a job ended before its steps were placed */
    bool in_stages;    /* the steps are listed, and the top level is their sum */
    json_t *map;       /* borrowed; of that sum, or NULL for the first step's */

    /* The headline, if it is not the steps' plain sum; else NULL. With it, there need be no steps.
     */
    const struct best *best;

    /* With `best` and no steps: what gives the overlap and convergence measure, or NULL; and why no
     * stages are listed. */
    const struct estimate *weakest;
    const char *why_no_stages;

    const struct judgement *remarks; /* on the whole, or NULL; they can lower its verdict */
    double kelvin;                   /* 0 if unknown */
    double error_in_kelvin;          /* of delta_f times kT, if T may have an error; else 0 */
    const char *stopped_by;          /* NULL while the job goes on */
    struct provenance provenance;
    json_t *job; /* borrowed; filled in */
};

extern const char why_one_step[];

/* The estimate of the whole. */
struct estimate result_estimate(const struct result_parts *parts);

/* Takes `own` over: the keys that only the caller can know. Where it lacks one that every result
 * has (mbar, exact, tail_correction, effective_density, states, sampling), that is left empty. */
json_t *result_build(const struct result_parts *parts, struct figures *own);
