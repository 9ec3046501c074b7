/* A force term: one part of a state's energy, in kT, as a function of where the sites are. */
#pragma once

#include "worker/kernel/kernel.h"
#include "worker/model/sites.h"
#include "worker/stored/record.h"

/* The repulsive ones come first, so that a hopeless trial ends early. */
#define FORCE_TERMS(X)                \
    X(WALL, wall)                     \
    X(FIELD, field)                   \
    X(SPRINGS, springs)               \
    X(PAIR, pair)                     \
    X(LENNARD_JONES, lennard_jones)   \
    X(EWALD_REAL, ewald_real)         \
    X(EWALD_WAVES, ewald_waves)       \
    X(EWALD_MESH, ewald_mesh)         \
    X(EWALD_EXCLUDED, ewald_excluded) \
    X(EWALD_FLEXIBLE, ewald_flexible) \
    X(BONDS, bonds)                   \
    X(ANGLES, angles)                 \
    X(DIHEDRALS, dihedrals)           \
    X(INTERNAL_LJ, internal_lj)       \
    X(INTERNAL_COULOMB, internal_coulomb)

#define ENUMERATOR(TYPE, name) TERM_##TYPE,
enum term_type { FORCE_TERMS(ENUMERATOR) TERMS };
#undef ENUMERATOR

/* All of it outlives the term. The sites move, and the state's cell is where they start. */
struct term_setup {
    const struct state *state;
    const struct sites *sites;
    const struct kernel *kernel;
};

/* One particle, somewhere. */
struct trial {
    int species;
    uint32_t particle; /* whose place it takes, and which it does not feel; or NO_PARTICLE */
    const struct shape *shape;
    struct point points[MAX_SITES];
};

/* How a term acts. Moves of one particle treat each kind in its own way. */
enum term_range {
    EXTERNAL = 1,    /* each particle feels it by itself */
    CORES = 2,       /* keeps particles apart */
    SHORT_RANGE = 4, /* any other that ends at a cut-off */
    LONG_RANGE = 8,  /* smooth, and costly for one particle */
    INTERNAL = 16,   /* within the molecules of a topology, whose atoms only move all at once */
    NEAR_TERMS = EXTERNAL | CORES | SHORT_RANGE,
    ALL_TERMS = NEAR_TERMS | LONG_RANGE | INTERNAL
};

/* `own` is what `open` returned. */
struct force_term {
    enum term_range range;

    /* NULL if the state has no such term. */
    void *(*open)(struct term_setup setup);
    void (*close)(void *own);

    /* Is called after the sites have moved, before either of the next two. May be NULL. */
    void (*place)(void *own);

    struct totals (*compute)(void *own, struct wanted wanted);

    /* What the particle adds to the energy of all others. A long-range term gives that only for a
     * new particle, or for one that is where it was. An internal term has none. */
    double (*energy_of_one)(void *own, const struct trial *trial);

    /* The work of those two: for the forces alone, or else the totals alone. NULL if it is slight.
     */
    double (*operations)(const void *own, bool for_forces);
    double (*operations_of_one)(const void *own, const struct shape *shape);

    /* False if two states that both have the term give a configuration the same energy. NULL if
     * the term costs too little to ask. */
    bool (*differs)(const struct state *one, const struct state *other);

    /* All that it keeps from one configuration to the next. May be NULL. */
    void (*fields)(void *own, const struct record *record);
};

#define DECLARE(TYPE, name) extern const struct force_term name##_term;
FORCE_TERMS(DECLARE)
#undef DECLARE

/* For a term that keeps nothing but its setup: returns a copy if it is `present`, to be freed. */
void *term_keep_setup(struct term_setup setup, bool present);

bool term_has_charges(struct term_setup setup);

/* For `differs`: whether the particles interact at another temperature or hardness; whether that
 * or the presence of a solute's cores differs; and whether that or its charges do. */
bool interactions_differ(const struct state *one, const struct state *other);
bool cores_differ(const struct state *one, const struct state *other);
bool charges_differ(const struct state *one, const struct state *other);

/* Ends the `compute` of a part of the Ewald sum. Its parameters scale with the cell, so its energy
 * is its own virial. That fixes the trace of a tensor that was found for fixed parameters. */
struct totals coulomb_totals(double energy, struct matrix tensor, struct wanted wanted);
