/* The potential of each pair of species, at one temperature. */
#pragma once

#include "worker/model/configuration.h"
#include "worker/model/potential.h"

/* In kT. Molecules that repel each other so much are never seen, whatever their charges add. */
#define HOPELESS_REPULSION 200.0

/* A molecule's sites, before it is turned. */
struct shape {
    int site_count;
    struct vector offset[MAX_SITES]; /* from the first */
    double charge[MAX_SITES];        /* such that two have the energy q q / r in kT */
    bool repels[MAX_SITES];
    double moment;   /* the sum of |charge offset|; 0 if it has no charges */
    double gyration; /* the radius at which dynamics puts its mass; 0 for one site */
};

struct interactions {
    int species; /* the fluid's, and then any solutes of another kind */
    struct potential pair[MAX_SPECIES][MAX_SPECIES]; /* see interactions_pair */
    struct tail tail[MAX_SPECIES][MAX_SPECIES];

    /* With molecules, `pair` holds only outlines, and the energy is that of the sites. */
    bool molecular;
    struct shape shape[MAX_SPECIES];
    double site_cutoff;
    const struct fluid_spec *fluid;
    double temperature;
};

/* The fluid must outlive them. */
void interactions_init(struct interactions *interactions, const struct fluid_spec *fluid,
                       const struct scales *scales);
void interactions_free(struct interactions *interactions);

static inline const struct potential *interactions_pair(const struct interactions *interactions,
                                                        int a, int b)
{
    return a < b ? &interactions->pair[a][b] : &interactions->pair[b][a];
}

/* Between site `i` of species `a` and site `j` of species `b`. */
struct potential interactions_site_pair(const struct interactions *interactions, int a, int i,
                                        int b, int j);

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
