/* An alchemical transformation: a path of states, from share 0 of its change to share 1. */
#pragma once

#include "worker/estimate/verdict.h"
#include "worker/maps/psi_m.h"
#include "worker/measure/ensemble.h"

struct alchemy;

/* What a result says of one, besides ΔF. A figure that does not apply is NaN. */
struct alchemy_figures {
    double exact;
    double tail;              /* the part of ΔF from beyond the cut-off */
    double effective_density; /* that an insertion probes */
    bool has_henry_constant;
};

/* What the checks of equilibrium have found. */
struct condition {
    bool in_doubt;
    bool wrong_phase; /* frozen, separated or boiled, which more samples will not mend */
};

struct alchemy_kind {
    /* Adds what is at the origin to a state that holds only the fluid. */
    void (*place)(struct state *state, const struct alchemy *alchemy, double share);

    /* What results call that point of the path. */
    double (*coordinate)(const struct alchemy *alchemy, double share);

    starter *start;

    /* Adds the maps that `auto` tries, the plainest first. */
    void (*candidates)(struct pass *pilot, const struct change *change,
                       const struct ladder *ladder);

    /* Warns of each doubt about the two states' chains, and withholds `converged`. */
    struct condition (*judge)(struct judgement *judgement, const struct alchemy *alchemy,
                              const struct ensemble states[2], long equilibration_sweeps);

    /* Sets the figures that only this kind has. May be NULL. */
    void (*figures)(struct alchemy_figures *figures, const struct change *whole, double volume);
};

#define DECLARE(TYPE, name) extern const struct alchemy_kind name##_alchemy;
SYSTEM_TYPES(DECLARE)
#undef DECLARE

struct alchemy {
    const struct alchemy_kind *kind;
    const struct system_spec *spec;
    struct interactions interactions;
};

/* States point into it, so it must stay where it is. */
void alchemy_init(struct alchemy *alchemy, const struct system_spec *spec);
void alchemy_free(struct alchemy *alchemy);

/* The step between two shares of the change. */
struct change alchemy_change(const struct alchemy *alchemy, double from, double to);

/* `volume` is the mean one of state 0. */
struct alchemy_figures alchemy_figures(const struct alchemy *alchemy, double volume);

/* What the kinds with a solute share. */
void place_solute(struct state *state, const struct alchemy *alchemy, double share);
double share_as_coordinate(const struct alchemy *alchemy, double share);
