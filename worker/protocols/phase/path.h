/* The states by which one phase is joined to a reference whose free energy is known.
 *
 *     sides    END ── END + 1 ── ... ── reference
 *
 * The end is the phase itself, and each line is a two-sided step. Where the end has to be searched
 * for, the sides show how its pressure and energy change. Their numbers come before END. */
#pragma once

#include "worker/stored/record.h"

enum { HOTTER, COLDER, THINNER, DENSER, END };

/* Windows are placed from the end outward. Each has a short pilot run, which equilibrates
 * it and tells how far the next may lie. */
enum { PILOT_SAMPLES = 16, MOST_WINDOWS = 2000 };

struct phase_window {
    double kt, box_length;
    double hardness;  /* of hard spheres: see hard_sphere_adjust */
    double stiffness; /* of a crystal's springs, over kT */
    double spread;    /* maps scale a crystal's displacements in proportion to this */
    bool uses_dynamics;
    bool is_reference;

    double mean_square; /* of those displacements, in the pilot run */
    double offset;      /* the pilot runs' ΔF from the next window to this: Bennett's C */
    long goal;          /* samples of all its chains */
};

/* That of the window that was placed last. */
struct pilot_run {
    long window;
    long samples;
    long segment;                  /* of the path; each has a coordinate of its own */
    double stride;                 /* in that coordinate */
    double outward[PILOT_SAMPLES]; /* the work of the window before, and then its own */
    double inward[PILOT_SAMPLES];
    double energy[PILOT_SAMPLES], squares[PILOT_SAMPLES]; /* which give the work to a reference */
};

struct phase_path {
    long epoch; /* changes with the windows, and so gives them random numbers of their own */
    long first; /* the lowest number in use */
    long count; /* one more than the highest */
    struct phase_window *windows;

    long settled_sweeps; /* at the end, since it was last moved */
    bool is_settled;
    bool wants_reference;
    struct pilot_run pilot;
    double step_width; /* of the work, in kT, that windows are placed for */
    double hot;        /* the kT at which a fluid is expanded */

    double carried; /* βF_ex/N at the end as earlier ends have told it; NaN if they have not */
};

void path_fields(const struct record *record, struct phase_path *path);
struct phase_path path_copy(const struct phase_path *path);
void path_free(struct phase_path *path);

/* With no goal yet. */
void path_add(struct phase_path *path, struct phase_window window);

/* Leaves only the end and its sides. */
void path_forget_steps(struct phase_path *path);

/* Puts the end at a window, and any sides around it: at densities 1 ± `density_step` times its
 * own, and at 1/kT exp(±`cooling_step`) times its own. A step of 0 leaves those sides out. */
void path_place_end(struct phase_path *path, struct phase_window end, double density_step,
                    double cooling_step);

double path_density_step(const struct phase_path *path);

static inline bool path_is_placed(const struct phase_path *path)
{
    return path->windows[path->count - 1].is_reference;
}

/* Whether all is there for its windows to be sampled. */
static inline bool path_is_ready(const struct phase_path *path)
{
    return path->is_settled && (!path->wants_reference || path_is_placed(path));
}
