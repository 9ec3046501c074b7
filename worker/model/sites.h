/* The sites of a state's particles: all that force terms see of it. They come particle after
 * particle, and a solute's last. An atom is its own site. */
#pragma once

#include "worker/model/state.h"

#define NO_PARTICLE UINT32_MAX

struct site {
    uint32_t molecule; /* pair terms leave out the pairs within one */
    int type;          /* of its Lennard-Jones terms, or NO_TYPE */
    double presence;   /* of those terms: below 1 only in a solute on its way */
    double charge;
};

struct sites {
    uint32_t count;
    struct site *each;
    const struct type_table *types;
    struct ewald_settings ewald;
    const struct topology *topology; /* whose atoms they are; or nullptr */

    /* Where they are. The points have room for a last, partly used vector. */
    const struct cell *cell;
    struct point *points;

    /* Rigid molecules: the first site of each, and the end of the last; and where each site lies
     * from its molecule's first, before that is turned and after. */
    uint32_t rigid_count, *first;
    struct vector *offsets, *arms;
    double *inverse_gyration; /* of each; 0 if it has nothing to turn */
};

/* They follow the configuration, which must outlive them. */
void sites_init(struct sites *sites, const struct state *state,
                const struct configuration *configuration);
void sites_free(struct sites *sites);

/* Puts the sites of these rigid molecules where the configuration has them. */
void sites_place(struct sites *sites, const struct configuration *configuration, uint32_t first,
                 uint32_t end);

/* Where a particle's sites would be in a pose. */
void shape_place(const struct shape *shape, const struct cell *cell, struct pose pose,
                 struct point *points);
