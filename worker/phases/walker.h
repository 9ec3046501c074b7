/* One Markov chain of one station. */
#pragma once

#include "worker/maps/work.h"
#include "worker/phases/sums.h"

/* The ways that a sample can go. The last stays at the station, in a box a little off. */
enum way { INWARD, OUTWARD, ASIDE, WAYS };

struct walker {
    const struct phase *phase;
    const struct route *route;
    long number; /* of its station */
    struct setting setting;
    struct sampler sampler;
    struct neighbour {
        struct setting setting;
        struct image image;
        struct map map;
    } *neighbours[WAYS]; /* opened when first needed */
    double operations;   /* since it was opened */

    long warming; /* samples that it has yet to let pass */
    struct signs signs;
    struct point *earlier; /* see `inspect` in phase.h */
    long earlier_sweep;
};

/* It then needs walker_start, walker_take_over or walker_fields. */
struct walker *walker_open(const struct phase *phase, const struct route *route, long number,
                           long chain, const struct kernel *kernel);
void walker_close(struct walker *walker); /* which may be NULL */

void walker_start(struct walker *walker);

/* Goes on from the image of a walker at the station before. */
void walker_take_over(struct walker *walker, struct walker *from);

/* A record from another box is scaled to the station's. */
void walker_fields(const struct record *record, struct walker *walker);

/* Forgets what the chain has seen, and lets tuning work quickly again. */
void walker_renew(struct walker *walker);

/* Makes a sweep. True if a sample is due. */
bool walker_sweep(struct walker *walker, bool tuning);

/* Hard spheres that have been pressed into a smaller box take some sweeps to come apart. */
bool walker_has_overlaps(struct walker *walker);

/* Of the force terms and the tail, without a crystal's springs. */
double walker_energy(struct walker *walker);

/* The station that way must exist. */
double walker_work(struct walker *walker, enum way way);

/* Adds a sample. */
void walker_measure(struct walker *walker, struct sums *sums);
