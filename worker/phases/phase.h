/* One phase of a job, and the states along its route. */
#pragma once

#include "common/job/job.h"
#include "worker/estimate/verdict.h"
#include "worker/moves/sampler.h"
#include "worker/phases/route.h"

struct phase;

/* What tells whether a chain is still in its phase. A mark is averaged over the samples. Signs are
 * looked at now and then, and are NaN until they are known. */
enum { MOST_MARKS = 1 + MAX_FLUID_SPECIES };
struct signs {
    double order;    /* of a fluid: Steinhardt's Q6 */
    double mobility; /* see observe_mobility */
    double slip;     /* of a crystal: the mean square of the displacements that last */
};

/* Why a station is not in its phase. */
struct mishap {
    const char *code, *message; /* which follows the place */
    double remedy;              /* the factor in its density that may help */
    bool heat_helps;
};

struct phase_kind {
    /* Sets what only this kind of phase has. May be NULL. */
    void (*prepare)(struct phase *phase);

    /* It also draws the configurations of a reference. */
    starter *start;

    /* The station after this one. It sets the scouting's leg, and its stride as taken. */
    struct station (*next)(const struct phase *phase, const struct route *route,
                           struct scouting *scouting);

    /* The reference that suits a scouted station, and its βF_ex. */
    struct station (*reference)(const struct phase *phase, const struct station *last);
    double (*reference_excess)(const struct phase *phase, const struct station *reference);

    void (*mark)(const struct phase *phase, const struct system *system, double *marks);

    /* `earlier` has the points of `sweeps` ago. Returns whether to renew it. */
    bool (*inspect)(const struct phase *phase, struct sampler *sampler, const struct point *earlier,
                    long sweeps, struct signs *signs);

    /* NULL if nothing is amiss. Each mark comes less twice its error. */
    const struct mishap *(*judge)(const struct phase *phase, const struct station *station,
                                  const double *marks, struct signs signs);
};

extern const struct phase_kind fluid_phase, crystal_phase;

struct phase {
    const struct phase_kind *kind;
    const struct job *job;
    const struct phase_spec *spec;
    int number; /* among the job's */
    struct composition composition;
    size_t mark_count;
    bool is_hard;
    double core_volume; /* the mean sigma^3 */

    struct cell shape; /* of any length */

    /* Of a crystal. */
    struct point *sites;
    double spacing; /* between neighbours, over the box length */
};

void phase_init(struct phase *phase, const struct job *job, int number);
void phase_free(struct phase *phase);

static inline double phase_density(const struct phase *phase, const struct station *station)
{
    return phase->composition.total / cubed(station->box_length);
}

/* The density in particles a sigma^3. */
static inline double phase_crowding(const struct phase *phase, const struct station *station)
{
    return phase_density(phase, station) * phase->core_volume;
}

/* The share of their volume that hard spheres would lose if they were packed until they touch. */
double phase_slack(const struct phase *phase, const struct station *station);

/* In a shorter box, something reaches past the nearest image. */
double phase_least_box(const struct phase *phase);

/* The sum of the squares of a crystal's displacements; 0 in a fluid. */
double phase_squares(const struct phase *phase, struct configuration configuration);

/* βF of an ideal gas of the same particles, for a thermal wavelength of 1. */
double phase_ideal_free_energy(const struct phase *phase, double box_length);

/* Sets how a new station moves. */
struct station phase_choose_moves(const struct phase *phase, struct station station);

/* The station where a job starts. */
struct station phase_first_end(const struct phase *phase);

long phase_chains(const struct phase *phase, long station);

/* A station made real. Its state points into it, so it must stay where it is. */
struct setting {
    struct station station;
    struct interactions interactions;
    struct state state;
};

void setting_init(struct setting *setting, const struct phase *phase, struct station station);
void setting_free(struct setting *setting);
