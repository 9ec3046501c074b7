/* A thermodynamic state: all that the reduced energy u of a configuration depends on,
 *
 *     u = force terms + tail / V + p V - ln V (if the solute is free)
 *
 * The weight is exp(-u) over the particles' positions and, at a given pressure, over dV. */
#pragma once

#include "worker/model/field.h"
#include "worker/model/interactions.h"

/* A molecule at the origin, perhaps only partly there. */
struct guest {
    int species;
    double presence; /* of its Lennard-Jones terms, from 0 to 1 */
    double charge;   /* the factor of its charges */
};

/* How a chain moves by trajectories. No average depends on it. Zeroed, it is the usual one. */
struct pace {
    int steps;          /* of a trajectory, each with three evaluations of the forces */
    double motion_kept; /* from one trajectory to the next */
    double acceptance;  /* that tuning aims at; 0 for the usual one */
    double first_step;  /* that tuning starts from, as a length; likewise */
    bool mirrors_heat;  /* see trajectory.c */
};

struct state {
    const struct interactions *interactions; /* which carry the temperature */
    struct composition mobile;               /* all but what is fixed at the origin */
    struct field field[MAX_FLUID_SPECIES];   /* what each species feels from there */
    struct tail tail;                        /* of all particles, that one included */

    /* Among molecules a solute is no field, but one or two guests that share an orientation. Maps
     * and plots still take it for one, which is its outline. */
    int guest_count;
    struct guest guests[2];
    struct field outline;

    /* The species of the particle at the origin, if it is just like some of the mobile ones and so
     * might as well move; else NO_SPECIES. */
    int member;

    struct cell cell; /* at a given pressure, only where a chain starts */
    double pressure;  /* over kT; 0 if the box is fixed */
    double least_box; /* in a shorter box, something reaches past the nearest image */

    /* Only of a crystal, which has nothing at the origin: its sites, and the springs that tie each
     * particle to its own with the energy stiffness d^2 / 2. */
    const struct point *lattice;
    double stiffness;

    bool is_ideal; /* the particles do not act on each other, whatever `interactions` says */

    bool uses_dynamics; /* hybrid Monte Carlo: always for molecules, and see state_suits_dynamics */
    struct pace pace;
    bool is_thin_vapour; /* whose bound states need care: see state_is_thin_at */

    /* At a given pressure, a solute that is held at the origin stands for one that could be
     * anywhere, which gives the weight one more factor V. A state that it has yet to appear in has
     * that factor too, as if it were there as a ghost. ΔF is then -ln(<V exp(-ΔU)> / <V>). */
    bool solute_is_free, solute_is_ghost;
};

/* The two states of one step. */
struct change {
    struct state state[2];
    int inserted;    /* the species that appears from nothing, if only partly; or NO_SPECIES */
    double half_box; /* that maps are fitted into */
    double kt;       /* in the job's unit of energy */
};

/* These particles in a fixed cell, with nothing at the origin. */
struct state state_of_fluid(const struct interactions *interactions, struct composition mobile,
                            struct cell cell);

/* The same for all atoms of the interactions' topology. */
struct state state_of_topology(const struct interactions *interactions, struct cell cell);

/* The same state with nothing held at the origin that need not be: a member is among the mobile
 * particles, as the last of its species, and a solute that is wholly absent is left out. */
struct state state_for_many_origins(const struct state *state);

/* The particles that have an orientation. A solute's is counted, and comes last. */
static inline uint32_t state_oriented(const struct state *state)
{
    return state->interactions->has_orientations ? state->mobile.total + (state->guest_count > 0)
                                                 : 0;
}

/* One of its sweeps does about as much as this many of Metropolis moves, so pilots take fewer. */
static inline long state_sweep_worth(const struct state *state)
{
    return state->uses_dynamics ? 4 : 1;
}

/* As many of its sweeps as do what this many of Metropolis moves would. */
static inline long state_sweeps(const struct state *state, long metropolis_sweeps)
{
    return (metropolis_sweeps - 1) / state_sweep_worth(state) + 1;
}

/* What the most plentiful species feels. Maps move all species alike, and are shaped by this. */
const struct field *state_main_field(const struct state *state);
bool state_has_field(const struct state *state);

/* True if nothing at the origin acts on the particles. */
bool state_is_bare(const struct state *state);

/* The widest potential among the mobile particles: ideal if they do not interact. */
const struct potential *state_potential(const struct state *state);

/* The share of trajectories that are accepted however short the time step. The others fail because
 * pairs of atoms cross a cut-off where the potential jumps. */
double state_best_acceptance(const struct state *state);

/* True for atoms with forces between them, and with small jumps. */
bool state_suits_dynamics(const struct state *state);

/* Whether at this density it would be so thin that its moves are tuned to free particles. */
bool state_is_thin_at(const struct state *state, double density);

/* The fluid's particles, a member included. */
double state_particles(const struct state *state);

/* The sum of sigma^3 over the mobile particles. */
double state_core_volume(const struct state *state);

/* The volume outside any cavity. */
double state_open_volume(const struct state *state, double box_length);

/* The terms of u that depend on the box alone. */
double state_box_energy(const struct state *state, double box_length);
