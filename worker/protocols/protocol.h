/* A protocol answers one kind of question by simulation. It knows its states, how to refine them
 * and how to read the answer off them. The driver owns the loop. */
#pragma once

#include "worker/report/builder.h"
#include "worker/sampling/stopping.h"
#include "worker/tasks/assignment.h"

/* What a convergence check has found. It comes zeroed. */
struct review {
    enum stop stop;
    bool is_worth_showing; /* although the job goes on */
    bool has_estimate;
    bool box_is_too_small; /* for the cut-off */
    struct standing standing;
    struct judgement remarks;
};

struct task_kind {
    const char *name; /* stored tasks go by it */
    void (*perform)(struct assignment *assignment);
};

/* `own` is what `open` returned. */
struct protocol {
    bool (*answers)(const struct job *job);

    /* Those that advance its chains. The list ends with a zeroed one. */
    const struct task_kind *tasks;

    /* The prefixes of the blobs that a check reads. */
    json_t *(*inputs)(const struct job *job);

    /* Reads them or, if `fresh`, lists the first states. It may fail the assignment. */
    void *(*open)(struct assignment *assignment, bool fresh);

    /* Estimates, and refines the states or their goals. */
    void (*check)(void *own, struct review *review);

    /* `parts` comes with its remarks, provenance, stopped_by and job. */
    json_t *(*result)(void *own, struct result_parts parts);
    json_t *(*plots)(void *own);

    /* Adds the next round's tasks, one wave later. Returns the operations that the job has left. */
    double (*go_on)(void *own);

    void (*save)(void *own);
    void (*close)(void *own);
};

/* A change at the origin; and whole phases, alone or in coexistence. */
#define PROTOCOLS(X) X(solute) X(phase)

#define DECLARE(name) extern const struct protocol name##_protocol;
PROTOCOLS(DECLARE)
#undef DECLARE
