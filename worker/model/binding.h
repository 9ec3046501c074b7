/* How two particles bind when no third is near: where their well lies, and what it adds to the
 * second virial coefficient. */
#pragma once

#include "worker/model/state.h"

/* The space between two radii. */
struct shell {
    double inner, outer;
};

static inline bool shell_is_open(struct shell shell)
{
    return shell.outer > shell.inner;
}

/* The shells that hold the wells which ordinary moves are slow to find and to leave: one around
 * each mobile particle, and one around the solute at the origin. */
struct wells {
    struct shell of_particles, of_solute;
};

struct wells wells_of(const struct state *state);

static inline bool wells_exist(const struct wells *wells)
{
    return shell_is_open(wells->of_particles) || shell_is_open(wells->of_solute);
}

/* The Mayer function f = exp(-u) - 1, integrated over space and averaged over orientations. The
 * second virial coefficient is half of `exclusion` - `binding`. */
struct mayer_integral {
    double binding;   /* where f is positive */
    double exclusion; /* of -f, where f is negative */
    double peak;      /* the largest f */
};

/* Of the mean pair of mobile particles. */
struct mayer_integral mayer_of_fluid(const struct state *state);

/* Of the mean mobile particle with the cavity or the whole solute at the origin. */
struct mayer_integral mayer_of_solute(const struct state *state);
