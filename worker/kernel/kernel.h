/* The inner loops, in one plain version and in a vector version for each instruction set. */
#pragma once

#include "common/job/potential_spec.h"
#include "worker/kernel/random.h"

#include <string.h>

/* Work is counted in operations, each about one pair of particles, so that no decision depends on
 * the clock. This turns them into nominal seconds. */
#define OPERATIONS_A_SECOND 3e9

/* The most lanes that a kernel has. */
enum { WIDEST_VECTOR = 16 };

struct field_term;
struct slots;
struct grid;
struct site_loops;

/* One trial move for each of some consecutive particles. A move is accepted if it raises the pair
 * energy by less than its allowance. */
struct proposals {
    uint32_t first, count;
    double step;            /* the length of a displacement, as a fraction of the box; below 1/2 */
    uint32_t *dx, *dy, *dz; /* counted from `first`, with room for a last, partly used vector */
    float *allowance;
};

struct totals {
    double energy;
    double virial; /* -dU/d(ln L), which for pairs is the sum of -r u'(r) */
};

/* What is asked of a force term. Forces and the virial tensor are added to what is there. */
struct wanted {
    bool totals;           /* without this, they may be anything */
    struct triple *force;  /* of each site, with room for a last, partly used vector; or NULL */
    struct matrix *tensor; /* or NULL */
};

/* The loops for one type of potential. */
struct pair_loops {
    /* The energy that a particle of this species would have here, with all that are not hidden. */
    double (*energy_at)(const struct slots *slots, int species, struct point at);

    /* All pairs, row by row. Forces are added to those of the slots. */
    struct totals (*rows)(struct slots *slots, struct wanted wanted);
    /* Tries the moves in turn, and returns how many it accepted. */
    uint32_t (*displace)(struct slots *slots, const struct proposals *proposals);
};

/* A vector for each slot. */
struct slot_vectors {
    float *x, *y, *z;
};

static inline void slot_vector_add(struct slot_vectors to, uint32_t slot, struct vector a)
{
    to.x[slot] += (float)a.x;
    to.y[slot] += (float)a.y;
    to.z[slot] += (float)a.z;
}

static inline struct vector slot_vector(struct slot_vectors all, uint32_t slot)
{
    return (struct vector){all.x[slot], all.y[slot], all.z[slot]};
}

static inline void slot_vectors_clear(struct slot_vectors all, size_t count)
{
    memset(all.x, 0, count * sizeof *all.x);
    memset(all.y, 0, count * sizeof *all.y);
    memset(all.z, 0, count * sizeof *all.z);
}

/* A term of the field at the origin, with the particles that feel it. */
struct field_on {
    const struct field_term *term;
    const struct cell *cell;
    const struct point *points;
    uint32_t count;
};

/* For the forces on atoms, and their trajectories. */
struct force_loops {
    struct totals (*pairs)(struct slots *slots, struct wanted wanted);

    /* A hard term has a virial, but its energy and forces are left to the wall. */
    struct totals (*field)(struct field_on field, struct wanted wanted);

    /* Normal numbers for some particles, with room for a last, partly used vector. */
    void (*noise)(struct slot_vectors noise, uint32_t count, struct stream stream, uint64_t sweep);

    /* split_points and add_triples, below. */
    void (*split)(uint32_t *x, uint32_t *y, uint32_t *z, const struct point *points, size_t count);
    void (*add)(struct triple *to, float by, struct slot_vectors from, size_t count);
};

struct kernel {
    const char *name;
    uint32_t lanes;
    bool keeps_energies; /* displace reads and updates slots->energy */
    const struct pair_loops *(*loops_for)(enum potential_type type, enum symmetry symmetry);
    const struct force_loops *forces;
    const struct site_loops *sites; /* for molecules */

    /* Draws displacements, and allowances that give the Metropolis rule. */
    void (*propose)(struct proposals *proposals, struct stream stream, uint64_t sweep);

    /* Strikes out the grid's points within `core` grid spacings of a place. */
    void (*strike)(struct grid *grid, struct point place, double core);
};

extern const struct kernel reference_kernel;
extern const struct force_loops reference_force_loops;

/* The kernels that this machine can run, fastest first, and then NULL. */
const struct kernel *const *kernels_available(void);

/* The one that DELTAF_KERNEL names, or the fastest. NULL if it names none of them. */
const struct kernel *kernel_selected(void);

/* Each kernel has these two compiled for its own instructions. */
static inline void split_points(uint32_t *restrict x, uint32_t *restrict y, uint32_t *restrict z,
                                const struct point *restrict points, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        x[i] = points[i].x;
        y[i] = points[i].y;
        z[i] = points[i].z;
    }
}

static inline void add_triples(struct triple *restrict to, float by, struct slot_vectors from,
                               size_t count)
{
    for (size_t i = 0; i < count; i++)
        to[i] = (struct triple){to[i].x + by * from.x[i], to[i].y + by * from.y[i],
                                to[i].z + by * from.z[i]};
}

static inline struct point moved_point(struct point from, const struct proposals *by, uint32_t k)
{
    return (struct point){from.x + by->dx[k], from.y + by->dy[k], from.z + by->dz[k]};
}

/* A displacement of the step's full length, in a direction as likely as its opposite. Short moves
 * would cost as much and achieve less. */
static inline struct point displacement(struct draw draw, double step)
{
    float x = (float)(int32_t)(draw.word[0] | 1), y = (float)(int32_t)(draw.word[1] | 1);
    float z = (float)(int32_t)(draw.word[2] | 1);
    float scale = (float)(step * TICKS_A_BOX) / sqrtf(x * x + y * y + z * z);
    return (struct point){(int32_t)(scale * x), (int32_t)(scale * y), (int32_t)(scale * z)};
}
