/* A sampler of one window, and what it measures. */
#pragma once

#include "worker/maps/work.h"
#include "worker/protocols/phase/sums.h"

/* The ways that a sample can go. The last stays at the window, in a box a little off. */
enum way { INWARD, OUTWARD, ASIDE, WAYS };

struct window_chain {
    const struct phase *phase;
    const struct phase_path *path;
    long number; /* of its window */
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
};

/* It then needs window_chain_start, window_chain_take_over or window_chain_fields. */
struct window_chain *window_chain_open(const struct phase *phase, const struct phase_path *path,
                                       long number, long replica, const struct kernel *kernel);
void window_chain_close(struct window_chain *chain); /* which may be NULL */

void window_chain_start(struct window_chain *chain);

/* Goes on from the image of a chain at the window before. */
void window_chain_take_over(struct window_chain *chain, struct window_chain *from);

/* A record from another box is scaled to the window's. */
void window_chain_fields(const struct record *record, struct window_chain *chain);

/* Forgets what the chain has seen, and lets tuning work quickly again. */
void window_chain_renew(struct window_chain *chain);

/* Makes a sweep. True if a sample is due. */
bool window_chain_sweep(struct window_chain *chain, bool tuning);

/* Hard spheres that have been pressed into a smaller box take some sweeps to come apart. */
bool window_chain_has_overlaps(struct window_chain *chain);

/* Of the force terms and the tail, without a crystal's springs. */
double window_chain_energy(struct window_chain *chain);

/* The window that way must exist. */
double window_chain_work(struct window_chain *chain, enum way way);

/* Adds a sample. */
void window_chain_measure(struct window_chain *chain, struct sums *sums);
