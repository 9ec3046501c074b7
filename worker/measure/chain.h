/* A sampler of one of a step's states, and what it measures as it goes. */
#pragma once

#include "worker/maps/configurations.h"
#include "worker/measure/measure.h"

struct chain {
    const struct pass *pass;
    struct sampler sampler;
    struct tally tally;
    struct observer observer;
    bool observer_is_ready; /* for the present configuration */

    /* Gathered since chain_init, like the observer's work. */
    struct buffer radii; /* floats */
    struct configurations configurations;
};

/* It then needs sampler_start or sampler_fields, and must stay where it is. */
void chain_init(struct chain *chain, const struct change *change, const struct pass *pass,
                const struct kernel *kernel, enum direction direction, struct stream stream);
void chain_free(struct chain *chain);

/* Does the next short piece of work: part of a sweep, or a measurement that is due after one. */
void chain_advance(struct chain *chain);
