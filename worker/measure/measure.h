/* A way of measuring: how a configuration yields work values. */
#pragma once

#include "worker/maps/psi_m.h"
#include "worker/maps/work.h"
#include "worker/measure/tally.h"

/* What a chain measures with. */
struct observer {
    const struct change *change;
    enum direction direction;
    struct sampler *sampler;
    struct tally *tally;
    struct image *image; /* see observer_work */
    struct view seen;    /* see observer_see */
    struct map maps[MAX_PASS_MAPS];
    struct buffer work[MAX_PASS_MAPS]; /* doubles, in their own sign, since the observer was made */
    void *own;                         /* the measure's */
};

struct measure {
    /* The state that a chain samples. */
    struct state (*sampled_state)(const struct state *state);

    /* Make and free observer->own. Both may be NULL. */
    void (*open)(struct observer *observer);
    void (*close)(struct observer *observer);

    /* The first is called once for a configuration, and may be NULL. The second is called for each
     * map, and returns its operations. */
    void (*prepare)(struct observer *observer);
    double (*sample)(struct observer *observer, size_t map);

    /* The work goes into the tally's histograms, and observer->work gets only typical values. */
    bool bins_work;

    /* What `auto` tries: the m of its first pilot run and of its wide one, and whether that has
     * psi_star. The wide pilot run costs `wide_price` times as much as gathering radii. */
    const struct ladder *ladders[2];
    bool tries_psi_star;
    double wide_price;

    const struct measure *for_molecules; /* that takes its place; NULL if it serves for them too */
};

#define DECLARE(TYPE, name) extern const struct measure name##_origins;
ORIGINS_TYPES(DECLARE)
#undef DECLARE

extern const struct measure many_poses;

const struct measure *measure_of(enum origins origins, const struct state *state);

/* The histograms that a chain keeps in this pass. */
static inline size_t pass_histograms(const struct pass *pass)
{
    return pass->measure->bins_work ? pass->map_count : 0;
}

/* The own-sign work of a system in the observer's own state, and what that costs. */
double observer_work(struct observer *observer, struct system *system, const struct map *map);
double observer_work_operations(struct observer *observer, const struct system *system,
                                const struct map *map);

/* Copies the sampler's points as seen from `origin`. It leaves out the one that plays the solute,
 * if any does. */
void observer_recentre(const struct observer *observer, struct point *points, struct point origin,
                       uint32_t solute);

/* Sets `seen`: from the origin or, where the solute is mobile, from each of its species in turn. */
void observer_see(struct observer *observer, uint64_t turn);

/* What the measures with many origins share. */

/* Insertions that put two particles this many kT up their repulsion count with weight 0. They are
 * about one part in 10^8 of state 1, and so of exp(-ΔF). */
#define CORE_ENERGY 20.0

/* A random number that belongs to the present configuration. */
struct draw observer_draw(const struct observer *observer, enum random_purpose purpose,
                          uint32_t index);

/* The part of the work that comes from beyond the cut-off in the present box, in the 0 -> 1 sign.
 */
double observer_tail(const struct observer *observer);

/* The particles that can be deleted. A foreign solute counts as one. */
struct members {
    uint32_t first, count;
};
struct members observer_members(const struct observer *observer);

/* Ends a map's histogram of the configuration. The work is in its own sign. */
void observer_end_configuration(struct observer *observer, size_t map, double typical_work);
