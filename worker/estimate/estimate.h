/* The forward, reverse and two-sided estimates from one map's work. All figures are in kT and carry
 * the 0 -> 1 sign. One that does not exist is NaN. docs/method.md has the equations. */
#pragma once

#include "common/job/job.h"

/* Work is held in its own sign: reverse work is that of going from 1 to 0, so that either direction
 * obeys <exp(-w)> = exp(-own ΔF). This converts to and from the 0 -> 1 sign. */
static inline double sign_of(enum direction direction)
{
    return direction == FORWARD ? 1 : -1;
}

/* What one direction gives. */
struct side {
    bool invalid;        /* its state misses part of the other's configurations */
    bool only_two_sided; /* likewise, but in a way that harms its own estimate alone */
    double samples;
    double delta_f, error;
    double mean_work;
    double inefficiency;

    /* Its part in the two-sided estimate. */
    double variance_share;
    double independent_samples; /* that the series is worth */
    double support;             /* how many of those carry the estimate */
};

struct estimate {
    struct side side[DIRECTIONS];
    double delta_f, error;
    double error_independent;
    double mse_overlap;
    double overlap, overlap_second_order;
    double convergence, convergence_error;
    bool binned; /* made from many origins a configuration */
};

/* An estimate in which no figure exists yet. */
struct estimate estimate_none(void);

bool estimate_is_two_sided(const struct estimate *estimate);

/* The two-sided estimate if there is one, or else that of the one direction that gives any. */
struct best {
    double delta_f, error;
};
struct best estimate_best(const struct estimate *estimate);

/* The mean work in excess of the best ΔF: the Kullback-Leibler divergence of the two states. */
double estimate_dissipation(const struct estimate *estimate, enum direction direction);

/* A direction needs exp(dissipation of the other) independent samples for an error of 1 kT, and its
 * mean square error is at least that number, less 1, over its samples. */
double estimate_samples_needed(const struct estimate *estimate, enum direction direction);
double estimate_mse_bound(const struct estimate *estimate, enum direction direction);

/* In a very thin gas nearly all work values are the same, and the error rests on a few collisions,
 * or on none. This widens it by the effect of two that might have been missed. */
void estimate_allow_for_rare_events(struct estimate *estimate,
                                    const double values_a_sample[DIRECTIONS]);
