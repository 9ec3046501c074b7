/* The states by which one phase is joined to a reference whose free energy is known.
 *
 *     sides    END ── END + 1 ── ... ── reference
 *
 * The end is the phase itself, and each line is a two-sided step. Where the end has to be searched
 * for, the sides show how its pressure and energy change. Their numbers come before END. */
#pragma once

#include "worker/stored/record.h"

enum { HOTTER, COLDER, THINNER, DENSER, END };

/* The path is laid from the end outward. Each station is scouted for a moment, which equilibrates
 * it and tells how far the next may lie. */
enum { SCOUTED_SAMPLES = 16, MOST_STATIONS = 2000 };

struct station {
    double kt, box_length;
    double hardness;  /* of hard spheres: see hard_sphere_adjust */
    double stiffness; /* of a crystal's springs, over kT */
    double spread;    /* maps scale a crystal's displacements in proportion to this */
    bool flows;
    bool is_reference;

    double mean_square; /* of those displacements, as scouted */
    double offset;      /* the scouted ΔF from the next station to this: Bennett's C */
    long goal;          /* samples of all its chains */
};

/* Of the station that is being scouted. */
struct scouting {
    long station;
    long samples;
    long leg;                        /* of the path; each has a coordinate of its own */
    double stride;                   /* in that coordinate */
    double outward[SCOUTED_SAMPLES]; /* the work of the station before, and then its own */
    double inward[SCOUTED_SAMPLES];
    double energy[SCOUTED_SAMPLES],
        squares[SCOUTED_SAMPLES]; /* which give the work to a reference */
};

struct route {
    long epoch; /* changes with the stations, and so gives them random numbers of their own */
    long first; /* the lowest number in use */
    long count; /* one more than the highest */
    struct station *stations;

    long settled_sweeps; /* at the end, since it was last moved */
    bool is_settled;
    bool wants_path;
    struct scouting scouting;
    double step_width; /* of the work, in kT, that scouting aims at */
    double hot;        /* the kT at which a fluid is expanded */

    double carried; /* βF_ex/N at the end as earlier ends have told it; NaN if they have not */
};

void route_fields(const struct record *record, struct route *route);
struct route route_copy(const struct route *route);
void route_free(struct route *route);

/* With no goal yet. */
void route_add(struct route *route, struct station station);

/* Leaves only the end and its sides. */
void route_forget_path(struct route *route);

/* Puts the end at a station, and any sides around it: at densities 1 ± `density_step` times its
 * own, and at 1/kT exp(±`cooling_step`) times its own. A step of 0 leaves those sides out. */
void route_place_end(struct route *route, struct station end, double density_step,
                     double cooling_step);

double route_density_step(const struct route *route);

static inline bool route_is_laid(const struct route *route)
{
    return route->stations[route->count - 1].is_reference;
}

/* Whether all is there for its stations to be sampled. */
static inline bool route_is_ready(const struct route *route)
{
    return route->is_settled && (!route->wants_path || route_is_laid(route));
}
