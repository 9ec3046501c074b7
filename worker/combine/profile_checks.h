/* A profile's verdict: the windows' overlap, their equilibrium, and their agreement. */
#pragma once

#include "worker/combine/unbias.h"

/* How all windows up to one are joined to those after it. */
struct joint {
    double
        overlap; /* the samples ascribed across, over those of the smaller of the two neighbours */
    double support; /* the same in independent samples */
};

/* One for each window. Without a period, the last is NaN. */
void joints_find(const struct unbiased *unbiased, struct joint *joints);

/* Whether MBAR has nothing to go by. */
static inline bool joint_is_broken(struct joint joint)
{
    return joint.support < 1;
}

/* Also gives the result its `next_windows`. */
void profile_judge(struct combining *combining, const struct unbiased *unbiased,
                   const struct joint *joints);
