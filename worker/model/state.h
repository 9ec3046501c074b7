/* A thermodynamic state: all that the reduced energy u of a configuration depends on,
 *
 *     u = pairs + field + springs + tail / V + p V - ln V (if the solute is free)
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

/* What ties each particle of a crystal to its site, with the energy stiffness d^2 / 2. */
struct springs {
    const struct point *sites;
    double stiffness;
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

    double box_length; /* at a given pressure, only where a chain starts */
    double pressure;   /* over kT; 0 if the box is fixed */
    double least_box;  /* in a shorter box, something reaches past the nearest image */

    /* Only of a crystal, which has nothing at the origin. */
    struct vector stretch;
    struct springs springs;

    bool flows; /* atoms move by trajectories, as molecules always do: see state_can_flow */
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

/* The same state with nothing held at the origin that need not be: a member is among the mobile
 * particles, as the last of its species, and a solute that is wholly absent is left out. */
struct state state_for_many_origins(const struct state *state);

/* The molecules that have an orientation. */
static inline uint32_t state_oriented(const struct state *state)
{
    return state->mobile.total + (state->guest_count > 0);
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

/* True for atoms with forces between them, few enough to take all pairs, and with small jumps. */
bool state_can_flow(const struct state *state);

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

/* The field's term. A map takes wall to wall, so after one only rounding could put a particle into
 * a cavity, and its wall is left out. */
enum wall { WITH_WALL, WITHOUT_WALL };
double state_field_energy(const struct state *state, const struct view *view, enum wall wall);

/* The same for one particle. */
static inline double state_field_at(const struct state *state, int species, struct point at,
                                    double box_length)
{
    return field_energy(&state->field[species],
                        length_squared(box_offset(at, (struct point){0}, box_length)));
}

/* Whether there is a field or a spring, and the energy of one particle from both. */
static inline bool state_has_outer_forces(const struct state *state)
{
    return state->springs.stiffness || state_has_field(state);
}

static inline double state_outer_energy_at(const struct state *state, int species,
                                           uint32_t particle, struct point at, double box_length)
{
    const struct springs *springs = &state->springs;
    if (!springs->stiffness)
        return state_field_at(state, species, at, box_length);
    struct vector away = box_offset(at, springs->sites[particle], box_length);
    return springs->stiffness / 2 * length_squared(stretched(away, state->stretch));
}
