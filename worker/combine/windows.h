/* Umbrella windows: their biases and their samples. */
#pragma once

#include "worker/combine/combination.h"
#include "worker/estimate/series.h"
#include "worker/formats/run.h"

#include <math.h>

/* All runs with one bias. */
struct umbrella {
    const char *name;              /* of its first file */
    json_t *files;                 /* the result's account of them */
    double centre, force_constant; /* as given */
    double stiffness;              /* the force constant in kT */
    struct values x;
    size_t *chain_end, chains, discarded;

    /* Of the displacement from the centre. */
    double shift, spread, inefficiency;
    double place; /* the mean position; with a period, in the turn that makes the places rise */
};

/* In the order of their places. With a period, the widest step leads from the last to the first. */
struct windows {
    struct umbrella *window;
    size_t count;
    double period; /* 0 if there is none */
};

/* Free them even if this fails. */
bool windows_load(struct windows *windows, struct combining *combining);
void windows_free(struct windows *windows);

/* To the nearest image. */
static inline double displacement(const struct windows *windows, double x, double from)
{
    double period = windows->period;
    return period && fabs(x - from) > period / 2 ? remainder(x - from, period) : x - from;
}

/* In kT. */
static inline double bias_of(const struct windows *windows, const struct umbrella *window, double x)
{
    double shift = displacement(windows, x, window->centre);
    return window->stiffness * shift * shift / 2;
}

static inline struct layout layout_of_window(const struct umbrella *window)
{
    return (struct layout){window->x.count, window->chains, window->chain_end, nullptr};
}

/* Each sample's displacement from its window's centre, which the caller frees. */
double *window_displacements(const struct windows *windows, const struct umbrella *window);

/* From a window's place to that of the next, which for the last is the first. */
double windows_step(const struct windows *windows, size_t index);
