/* What a box holds, as far as those who move and measure it need not care whether that is particles
 * of one site or molecules. */
#pragma once

#include "worker/kernel/flow.h"
#include "worker/kernel/molecules.h"
#include "worker/stored/record.h"

struct matter;

struct matter_kind {
    /* The state must outlive it. It is in no configuration yet. */
    void (*init)(struct matter *matter, const struct kernel *kernel, const struct state *state);
    void (*free)(struct matter *matter);

    /* Borrowed until the next call. Its arrays may be filled in anew and placed. */
    struct configuration (*configuration)(struct matter *matter);
    void (*place)(struct matter *matter, struct configuration configuration);

    double (*box_length)(const struct matter *matter);
    /* Scales the box, and the first sites with it. */
    void (*resize)(struct matter *matter, double box_length);

    /* The second may be quicker, within a chain. */
    struct pair_sums (*total)(struct matter *matter);
    double (*running_energy)(struct matter *matter);
    double (*total_operations)(const struct matter *matter);

    /* Moves of single particles, which start with `begin_moves`. A particle's energy in a pose is
     * the sum of a near part and of a far one, which is small and costly: Ewald's reciprocal sum.
     */
    struct configuration (*begin_moves)(struct matter *matter);
    double (*near_energy)(struct matter *matter, uint32_t particle, struct pose pose);
    double (*far_energy)(struct matter *matter, uint32_t particle, struct pose pose);
    void (*set_pose)(struct matter *matter, uint32_t particle, struct pose pose);
    double (*near_operations)(const struct matter *matter);

    /* All that a chain goes on from. A reader has been resized to the record's box. */
    void (*fields)(const struct record *record, struct matter *matter);

    bool has_slots;
    bool holds_solute; /* its energy is part of the total, and not of the state's field */

    /* One of its sweeps does about as much as this many of Metropolis moves, so pilots take fewer.
     */
    long sweep_worth;
};

extern const struct matter_kind atomic_matter, flowing_matter, molecular_matter;

struct matter {
    const struct matter_kind *kind;
    union {
        struct {
            struct slots slots;
            struct flow flow; /* of flowing matter */
        };
        struct molecules molecules;
    };
};

static inline const struct matter_kind *matter_kind_of(const struct state *state)
{
    return state->interactions->molecular ? &molecular_matter
           : state->flows                 ? &flowing_matter
                                          : &atomic_matter;
}

static inline void matter_init(struct matter *matter, const struct kernel *kernel,
                               const struct state *state)
{
    matter->kind = matter_kind_of(state);
    matter->kind->init(matter, kernel, state);
}

/* For configurations that are only to be evaluated. */
static inline void matter_init_still(struct matter *matter, const struct kernel *kernel,
                                     const struct state *state)
{
    matter->kind = state->flows ? &atomic_matter : matter_kind_of(state);
    matter->kind->init(matter, kernel, state);
}

static inline struct configuration matter_configuration(struct matter *matter)
{
    return matter->kind->configuration(matter);
}

static inline double matter_box_length(const struct matter *matter)
{
    return matter->kind->box_length(matter);
}

static inline struct pair_sums matter_total(struct matter *matter)
{
    return matter->kind->total(matter);
}
