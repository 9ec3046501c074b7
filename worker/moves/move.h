/* One kind of move, and the chain that it acts on. */
#pragma once

#include "worker/kernel/slots.h"
#include "worker/model/binding.h"
#include "worker/moves/dynamics.h"

/* In their order within a sweep. The first three leave the kept energies stale, and displacements
 * rely on them. */
#define MOVE_TYPES(X)             \
    X(VOLUME, volume)             \
    X(SWAP, swap)                 \
    X(PAIRING, pairing)           \
    X(REFRESH, refresh)           \
    X(DISPLACEMENT, displacement) \
    X(RELOCATION, relocation)     \
    X(TRAJECTORY, trajectory)

#define ENUMERATOR(TYPE, name) MOVE_##TYPE,
enum move_type { MOVE_TYPES(ENUMERATOR) MOVES };
#undef ENUMERATOR

/* A random start has overlapping particles. These first sweeps push them apart. */
enum { RELAXATION_SWEEPS = 64 };

struct sampler {
    struct state state;
    const struct kernel *kernel;
    struct system system;
    struct dynamics dynamics;
    struct stream stream;
    struct proposals proposals;
    struct wells wells; /* empty unless the state is a thin vapour */

    struct point
        *earlier; /* where the particles were at `earlier_sweep`, to tell how far they get */
    long earlier_sweep;

    long sweeps; /* that are complete */
    int move;    /* that the sweep has come to */
    long next_particle;
    bool stale;         /* the kept energies */
    double size[MOVES]; /* what tuning sets: see each move */
    double step;        /* of the last displacements or trajectory, as a length */

    bool box_too_small; /* the box would have shrunk below state.least_box, which ends the run */
};

/* What some moves came to, in rounds of one for each particle or of one for the box. */
struct attempts {
    double tried, accepted;
};

struct piece {
    enum move_type move;
    struct attempts attempts;
    double operations;
    bool ends_sweep;
};

struct move {
    bool (*suits)(const struct sampler *sampler); /* NULL if it suits any */
    bool (*is_due)(const struct sampler *sampler);

    /* Sets the piece's attempts and operations. A move that goes through the particles takes those
     * of sampler_take_particles, and is called again until none are left. */
    void (*make)(struct sampler *sampler, struct piece *piece);

    double (*mean_operations)(const struct sampler *sampler); /* in a sweep */

    /* Both NULL if the move has no size. */
    double (*first_size)(struct sampler *sampler);
    double (*tuned_size)(struct sampler *sampler, struct attempts attempts);
};

#define DECLARE(TYPE, name) extern const struct move name##_move;
MOVE_TYPES(DECLARE)
#undef DECLARE

bool sampler_has_slots(const struct sampler *sampler);

/* Whether single particles move in this sweep. Beside dynamics, atoms do so only at the start. */
bool sampler_displaces(const struct sampler *sampler);

/* For moves that are made in the slots: gives the system the points that they have left. */
void sampler_take_from_slots(struct sampler *sampler, const struct slots *slots);

/* The work of one atom's energy. */
double sampler_row_operations(const struct sampler *sampler);

/* Makes so many tries at moving one particle, each alike and each accepted on the near terms alone.
 * Batches of them are then accepted on the long-range terms (Liu's surrogate transitions). Returns
 * the moves that stand. */
uint32_t move_singly(struct sampler *sampler, enum random_purpose purpose, uint32_t tries,
                     bool (*try_one)(void *context), void *context);

/* What that costs beyond its tries, with the energies that must then be found afresh. */
double move_singly_operations(const struct sampler *sampler, uint32_t tries);

struct portion {
    uint32_t first, count;
};

/* The next particles, as many as make a short piece of work. */
struct portion sampler_take_particles(struct sampler *sampler);

/* The factor that brings a size toward the acceptance wanted. Its gain falls with time, so it finds
 * the size quickly and then averages the noise away. */
double tuning_factor(const struct sampler *sampler, struct attempts attempts, double wanted);

/* For a move that helps only if enough of it is accepted. Its size is the acceptance that tuning
 * has seen, which starts as hoped. */
#define HOPED_ACCEPTANCE 0.1
bool is_worth_trying(const struct sampler *sampler, enum move_type move);
double acceptance_seen(const struct sampler *sampler, enum move_type move,
                       struct attempts attempts);
