/* What is in the box, and how it interacts. A job says so in one of two ways: by `potential`, with
 * solutes given as their potentials toward that one species; or by `fluid` and `interactions`, with
 * solutes given as species. Either way it ends as a potential for each pair of species. */
#pragma once

#include "common/job/potential_spec.h"
#include "common/job/species_spec.h"

enum {
    MAX_PARTICLES = 100000,
    MAX_FLUID_SPECIES = 8,
    MAX_SPECIES = MAX_FLUID_SPECIES + 2, /* with the solutes before and after a change */
    NO_SPECIES = -1,
};

/* A parameter that is NaN follows the mixing rule. */
struct cross_term {
    bool given;
    double sigma, epsilon;
};

struct fluid_spec {
    long particles;
    long usual_particles; /* set before reading, if a job may leave them out */
    int listed;           /* the fluid's own species, which come first */
    int species_count;    /* with any new ones among the solutes */
    long count[MAX_SPECIES];
    struct potential_spec pair[MAX_SPECIES][MAX_SPECIES]; /* see fluid_spec_pair */

    /* By `potential`: the field that gave each species. */
    const char *key[MAX_SPECIES];

    /* By `fluid`. */
    bool has_species;
    struct species_spec species[MAX_SPECIES];
    struct potential_spec cut; /* of all pairs */
    int mixing;
    struct cross_term cross_term[MAX_SPECIES][MAX_SPECIES];
    json_t *pairs; /* the same as the job gives them */

    /* Some species has several sites. `pair` then holds only outlines (outline.h), and the energy
     * is that of the sites (mixing.h). */
    bool molecular;
};

/* NOLINTBEGIN(bugprone-macro-parentheses): `a` and `b` are names that it declares. */
#define FOR_PAIRS(fluid, a, b)                       \
    for (int a = 0; a < (fluid)->species_count; a++) \
        for (int b = a; b < (fluid)->species_count; b++)
/* NOLINTEND(bugprone-macro-parentheses) */

static inline const struct potential_spec *fluid_spec_pair(const struct fluid_spec *fluid, int a,
                                                           int b)
{
    return a < b ? &fluid->pair[a][b] : &fluid->pair[b][a];
}

/* The mean of a property over all pairs of the fluid's particles. */
double fluid_spec_mean(const struct fluid_spec *fluid,
                       double (*of)(const struct potential_spec *, const void *context),
                       const void *context);

/* The largest sigma, and the largest cut-off, between a species and the fluid's; with NO_SPECIES,
 * among the fluid's own. */
double fluid_spec_size(const struct fluid_spec *fluid, int species);
double fluid_spec_cutoff(const struct fluid_spec *fluid, int species);

/* Of the mean particle; 0 unless all masses are known. */
double fluid_spec_mass(const struct fluid_spec *fluid);

/* True if any pair is of hard spheres, whose energy has no gradient. */
bool fluid_spec_is_hard(const struct fluid_spec *fluid);

/* The sites of all the fluid's particles, or those of them that `counts`, if it is not NULL. */
long fluid_spec_sites(const struct fluid_spec *fluid, bool (*counts)(const struct site_spec *));

/* That of the longest molecule. */
double fluid_spec_diameter(const struct fluid_spec *fluid);
