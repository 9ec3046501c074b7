/* The potential of each pair of species, at one temperature. */
#pragma once

#include "worker/model/configuration.h"
#include "worker/model/ewald.h"
#include "worker/model/potential.h"
#include "worker/model/topology.h"

/* In kT. Molecules that repel each other so much are never seen, whatever their charges add. */
#define HOPELESS_REPULSION 200.0

enum { NO_TYPE = -1 };

/* A particle's sites, before it is turned. An atom has one, with neither type nor charge. */
struct shape {
    int site_count;
    struct vector offset[MAX_SITES]; /* from the first */
    double charge[MAX_SITES];        /* such that two have the energy q q / r in kT */
    int type[MAX_SITES];             /* of its Lennard-Jones terms, or NO_TYPE */

    double moment;   /* the sum of |charge offset|; 0 if it has no charges */
    double gyration; /* the radius at which dynamics puts its mass; 0 for one site */
};

/* Between two types of site: strength ((sigma/r)^12 - (sigma/r)^6) - shift. */
struct type_pair {
    double sigma, strength, shift;
};

struct type_table {
    int count;
    struct type_pair *pairs; /* row by row */
    double cutoff;
};

static inline const struct type_pair *type_pair(const struct type_table *types, int a, int b)
{
    return &types->pairs[a * types->count + b];
}

struct interactions {
    int species; /* the fluid's, and then any solutes of another kind */
    struct potential pair[MAX_SPECIES][MAX_SPECIES]; /* see interactions_pair */
    struct tail tail[MAX_SPECIES][MAX_SPECIES];
    struct shape shape[MAX_SPECIES];

    /* Where particles have orientations, the energy is that of their sites, and `pair` holds only
     * outlines. */
    bool has_orientations;
    struct type_table types;
    struct ewald_settings ewald; /* the same in all states of a job */

    /* With a topology, the particles are its atoms, all of species 0, and it gives their sites. */
    const struct topology *topology;

    double temperature;
};

void interactions_init(struct interactions *interactions, const struct fluid_spec *fluid,
                       const struct scales *scales);

/* The topology must outlive them. Between molecules, only pairs of types that have a sigma and an
 * epsilon act. The caller chooses `ewald`. */
void interactions_of_topology(struct interactions *interactions, const struct topology *topology,
                              double temperature, double cutoff);
void interactions_free(struct interactions *interactions);

static inline const struct potential *interactions_pair(const struct interactions *interactions,
                                                        int a, int b)
{
    return a < b ? &interactions->pair[a][b] : &interactions->pair[b][a];
}

/* Of the potentials between a species and the particles, that with the largest sigma; with
 * NO_SPECIES, of those among the particles. All that interact at all share its type and cut-off. */
const struct potential *interactions_widest(const struct interactions *interactions,
                                            const struct composition *composition, int species);

/* The tail of all particles, summed over pairs of species with N_i N_j / 2; and what one more
 * particle adds to that. */
struct tail interactions_tail(const struct interactions *interactions,
                              const struct composition *composition);
struct tail interactions_tail_of_one(const struct interactions *interactions,
                                     const struct composition *composition, int species);
