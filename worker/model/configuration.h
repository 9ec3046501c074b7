/* Where the particles are. They are numbered species after species, and keep their numbers. */
#pragma once

#include "common/job/fluid_spec.h"
#include "worker/model/rotation.h"

struct composition {
    int species;
    uint32_t count[MAX_FLUID_SPECIES];
    uint32_t total;
};

struct configuration {
    struct cell cell;
    struct point *points;          /* of molecules, their first sites */
    struct rotation *orientations; /* only of molecules; a solute's comes last */
};

static inline struct pose configuration_pose(struct configuration configuration, uint32_t particle)
{
    return (struct pose){configuration.points[particle], configuration.orientations
                                                             ? configuration.orientations[particle]
                                                             : (struct rotation){.w = 1}};
}

static inline uint32_t composition_first(const struct composition *composition, int species)
{
    uint32_t first = 0;
    for (int s = 0; s < species; s++)
        first += composition->count[s];
    return first;
}

static inline int composition_species_of(const struct composition *composition, uint32_t particle)
{
    int species = 0;
    while (particle >= composition->count[species])
        particle -= composition->count[species++];
    return species;
}

static inline int composition_most_plentiful(const struct composition *composition)
{
    int most = 0;
    for (int s = 1; s < composition->species; s++)
        most = composition->count[s] > composition->count[most] ? s : most;
    return most;
}

/* NOLINTBEGIN(bugprone-macro-parentheses): `s` and `i` are names that it declares. */
/* Runs its body for each particle `i`, of species `s`. */
#define FOR_PARTICLES(composition, s, i)                                                \
    for (uint32_t s = 0, i = 0, end_##i = 0; s < (uint32_t)(composition)->species; s++) \
        for (end_##i += (composition)->count[s]; i < end_##i; i++)
/* NOLINTEND(bugprone-macro-parentheses) */
