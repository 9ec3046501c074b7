/* A configuration laid out for the kernels.
 *
 * A particle's data lies in a slot of the arrays below. Each species has a block of slots, so that
 * the parameters of a pair are the same all along a span. Within a block the slots are in the order
 * of the particles or, with cells, sorted by place (see cells.h). */
#pragma once

#include "worker/kernel/cells.h"
#include "worker/kernel/kernel.h"
#include "worker/model/field.h"
#include "worker/model/interactions.h"

/* The reach of a slot that takes no part: padding, or a particle whose own energy is wanted. */
#define HIDDEN (-1.0F)

/* The slot arrays have this much room after their end. */
enum { SLOTS_READ_AHEAD = 64 };

/* A potential in single precision, with lengths in ticks of the present box. */
struct pair_constants {
    float scale; /* the unit of its terms; 0 if the pair does not interact */
    float sigma2;
    float least_r2;
    float shift;
    float half_n, half_m;
    float inverse_shell;
    float intervals_a_sigma;
    const struct cubic *cubics;
};

struct pair_constants pair_constants_of(const struct potential *potential, double box_length);

struct slots {
    const struct kernel *kernel;
    const struct pair_loops *loops;
    const struct interactions *interactions;
    const struct potential *widest; /* of those that the loops are for */
    struct composition composition;
    struct cell cell;
    bool has_cells; /* in any block */

    struct cells blocks[MAX_FLUID_SPECIES];
    struct pair_constants pair[MAX_SPECIES][MAX_FLUID_SPECIES];
    uint32_t capacity;
    uint32_t *slot_of;

    uint32_t *x, *y, *z;
    float *reach;              /* the squared cut-off in ticks, or HIDDEN */
    float *energy;             /* of the particle with all others; only if the kernel keeps it */
    float *terms;              /* the kernel's scratch row */
    struct slot_vectors force; /* likewise scratch */
    float full_reach;
};

/* With a `guest`, the slots serve only to find the energy of that species at a point; with
 * NO_SPECIES, for everything among the particles themselves. They hold nothing until slots_place.
 */
void slots_init(struct slots *slots, const struct kernel *kernel,
                const struct interactions *interactions, const struct composition *composition,
                int guest);
void slots_free(struct slots *slots);

/* The layout depends on the configuration alone. Each particle's kept energy stays as it was. */
void slots_place(struct slots *slots, const struct cell *cell, const struct point *points);

/* How far, as a fraction of the box, a particle may be from where it was sorted. */
double slots_widest_margin(const struct slots *slots);

/* Computes the kept energies of some particles afresh. */
void slots_refresh(struct slots *slots, uint32_t first, uint32_t count);

/* The energy that a particle would have with all others, if it were at that point. */
double slots_energy_elsewhere(struct slots *slots, uint32_t particle, struct point at);

/* The energy of one particle with all others, computed afresh or as the kernel keeps it. */
double slots_fresh_energy(struct slots *slots, uint32_t particle);
double slots_particle_energy(struct slots *slots, uint32_t particle);

/* The energy of all pairs, from those that the kernel keeps. */
double slots_kept_energy(const struct slots *slots);

/* The work of one particle's energy, counted in Lennard-Jones pairs. */
double slots_row_operations(const struct slots *slots);

static inline double slots_energy_at(const struct slots *slots, int species, struct point at)
{
    return slots->loops->energy_at(slots, species, at);
}

static inline struct totals slots_total(struct slots *slots)
{
    return slots->kernel->forces->pairs(slots, (struct wanted){.totals = true});
}

static inline struct point slot_point(const struct slots *slots, uint32_t slot)
{
    return (struct point){slots->x[slot], slots->y[slot], slots->z[slot]};
}

static inline void slot_move(struct slots *slots, uint32_t slot, struct point to)
{
    slots->x[slot] = to.x;
    slots->y[slot] = to.y;
    slots->z[slot] = to.z;
}

static inline struct point particle_point(const struct slots *slots, uint32_t particle)
{
    return slot_point(slots, slots->slot_of[particle]);
}

static inline void particle_hide(struct slots *slots, uint32_t particle, bool hidden)
{
    slots->reach[slots->slot_of[particle]] = hidden ? HIDDEN : slots->full_reach;
}
