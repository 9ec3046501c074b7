/* One phase of a job, and the states along its path. */
#pragma once

#include "common/job/job.h"
#include "worker/moves/sampler.h"
#include "worker/protocols/phase/path.h"
#include "worker/sampling/equilibrium.h"

struct phase;

/* What tells whether a chain is still in its phase. A mark is averaged over the samples. Signs are
 * looked at now and then, and are NaN until they are known. */
enum { MOST_MARKS = 1 + MAX_FLUID_SPECIES };
struct signs {
    double order;    /* of a fluid: Steinhardt's Q6 */
    double mobility; /* see sampler_mobility */
    double slip;     /* of a crystal: the mean square of the displacements that last */
};

struct phase_kind {
    /* Sets what only this kind of phase has. May be NULL. */
    void (*prepare)(struct phase *phase);

    /* It also draws the configurations of a reference. */
    starter *start;

    /* The window after this one. It sets the pilot run's segment, and its stride as taken. */
    struct phase_window (*next)(const struct phase *phase, const struct phase_path *path,
                                struct pilot_run *pilot);

    /* The reference that suits a window after its pilot run, and its βF_ex. */
    struct phase_window (*reference)(const struct phase *phase, const struct phase_window *last);
    double (*reference_excess)(const struct phase *phase, const struct phase_window *reference);

    void (*mark)(const struct phase *phase, const struct system *system, double *marks);

    /* Returns whether to renew the sampler's earlier places. */
    bool (*inspect)(const struct phase *phase, const struct sampler *sampler, struct signs *signs);

    /* NULL if nothing is amiss. Twice its error has been taken off each mark, so that noise alone
     * raises no alarm. */
    const struct mishap *(*judge)(const struct phase *phase, const struct phase_window *window,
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

static inline double phase_density(const struct phase *phase, const struct phase_window *window)
{
    return phase->composition.total / cubed(window->box_length);
}

/* The density in particles a sigma^3. */
static inline double phase_crowding(const struct phase *phase, const struct phase_window *window)
{
    return phase_density(phase, window) * phase->core_volume;
}

/* The share of their volume that hard spheres would lose if they were packed until they touch. */
double phase_slack(const struct phase *phase, const struct phase_window *window);

/* In a shorter box, something reaches past the nearest image. */
double phase_least_box(const struct phase *phase);

/* The sum of the squares of a crystal's displacements; 0 in a fluid. */
double phase_squares(const struct phase *phase, struct configuration configuration);

/* βF of an ideal gas of the same particles, for a thermal wavelength of 1. */
double phase_ideal_free_energy(const struct phase *phase, double box_length);

/* Sets how a new window moves. */
struct phase_window phase_choose_moves(const struct phase *phase, struct phase_window window);

/* The window where a job starts. */
struct phase_window phase_first_end(const struct phase *phase);

long phase_chains(const struct phase *phase, long window);

/* A window made real. Its state points into it, so it must stay where it is. */
struct setting {
    struct phase_window window;
    struct interactions interactions;
    struct state state;
};

void setting_init(struct setting *setting, const struct phase *phase, struct phase_window window);
void setting_free(struct setting *setting);
