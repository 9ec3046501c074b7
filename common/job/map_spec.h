/* A map as a job names it. */
#pragma once

#include "common/job/learned_spec.h"
#include "common/job/system_spec.h"

/* Every table of maps, here and in the worker, is made from this list. The first is the default. */
#define MAP_TYPES(X)      \
    X(AUTO, auto)         \
    X(IDENTITY, identity) \
    X(SHELL, shell)       \
    X(PSI_M, psi_m)       \
    X(PSI_STAR, psi_star) \
    X(PSI_Q, psi_q)       \
    X(RADIAL, radial)     \
    X(LEARNED, learned)

#define ENUMERATOR(TYPE, name) MAP_##TYPE,
enum map_type { MAP_TYPES(ENUMERATOR) };
#undef ENUMERATOR

/* What the pilots must do before a map can be used. */
enum map_need { NEEDS_NOTHING, NEEDS_CHOICE, NEEDS_SCAN, NEEDS_RADII, NEEDS_TRAINING };

struct map_spec {
    enum map_type type;
    double m;            /* psi_m; NaN for "auto" */
    double outer_radius; /* shell: beyond it nothing moves */
    size_t rows;         /* of the table: psi_q and radial, and psi_star once it is fitted */
    double *r;
    double *value;                /* q or psi */
    double training_seconds;      /* learned; 0 if the run is to choose */
    struct learned_spec *learned; /* NULL until it is trained */
};

/* What a map must fit: the whole change of a job, or one step of it. */
struct map_frame {
    const struct system_spec *system;
    const double *wall; /* the cavity's radius in both states */
};

/* Reads a map, or `auto` if `value` is NULL, and checks that it fits. Free it even if there was a
 * problem. */
void map_spec_read(struct map_spec *map, json_t *value, const char *pointer, struct map_frame frame,
                   struct problem *problem);
json_t *map_spec_to_json(const struct map_spec *map);
struct map_spec map_spec_copy(const struct map_spec *map);
void map_spec_free(struct map_spec *map);

enum map_need map_spec_need(const struct map_spec *map);

/* True if it can be made anew for each step of a change in stages. */
bool map_spec_suits_steps(const struct map_spec *map);

/* False for the identity, and for a map that is yet to be chosen. */
bool map_spec_moves(const struct map_spec *map);

/* Roughly, what it costs to evaluate, with its share of any training. */
double map_spec_sweeps(const struct map_spec *map);
