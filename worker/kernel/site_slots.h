/* Some of a system's sites, laid out for the kernels: in their own order or, where they are many
 * and the cut-off is short, sorted into cells. The layout depends on the configuration alone. */
#pragma once

#include "worker/kernel/cells.h"
#include "worker/kernel/kernel.h"
#include "worker/model/sites.h"

struct site_slots {
    const struct sites *sites;
    double (*weight_of)(const struct site *site);
    uint32_t count, room;
    struct cells cells;
    bool is_laid_out;

    uint32_t *chosen, *slot_of; /* for each of those sites, in their own order */
    struct point *spare;

    /* For each slot. A vector may be read from any of them, and finds no weight past the last. */
    uint32_t *site, *molecule, *x, *y, *z;
    float *weight;
    struct slot_vectors force;
};

/* It takes the sites whose weight is not 0. False, with nothing to free, if there are none. */
bool site_slots_init(struct site_slots *slots, const struct sites *sites,
                     double (*weight_of)(const struct site *site));
void site_slots_free(struct site_slots *slots);

double site_charge(const struct site *site);

/* The cut-off is a fraction of the box. Returns whether the slots' order may have changed. */
bool site_slots_place(struct site_slots *slots, double cutoff);

/* Adds the slots' forces, times a unit, to those of their sites. */
void site_slots_add_forces(const struct site_slots *slots, double unit, struct triple *force);

static inline struct point site_slot_point(const struct site_slots *slots, uint32_t slot)
{
    return (struct point){slots->x[slot], slots->y[slot], slots->z[slot]};
}
