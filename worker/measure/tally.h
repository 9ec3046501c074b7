/* What one chain has measured in the current pass, apart from the work values that it hands on. */
#pragma once

#include "worker/estimate/histograms.h"
#include "worker/measure/pass.h"
#include "worker/moves/sampler.h"

enum { RADIAL_BINS = 120 };

/* A ghost (see state.h) is taken out of the averages by a weight 1/V, and each of these is summed
 * with that weight. Where the box is fixed, the first two are 0. */
enum observable {
    EXCESS_WEIGHT,    /* the weight, less 1 */
    EXPANSION,        /* the volume over that of the state's box_length, less 1 */
    ENERGY,           /* of a particle */
    PRESSURE,         /* over kT */
    STRUCTURE_FACTOR, /* at the longest wavelength that fits the box */
    SEGREGATION,      /* the same of one species' share, for each; 1 if they mix at random */
    OBSERVABLES = SEGREGATION + MAX_FLUID_SPECIES
};

/* What a chain does after a sweep, in this order. Sampling has a turn for each map. */
enum turn { TURN_SWEEP, TURN_OBSERVE, TURN_SAMPLE };

struct tally {
    long pass;
    long sweeps; /* whose measurements are complete */
    long turn;   /* within the next */
    long samples;
    long overlaps; /* observations at which hard spheres overlapped */
    double operations;
    double sweep_operations;              /* of one sweep */
    double map_operations[MAX_PASS_MAPS]; /* of all samples */
    double grid_side[MAX_PASS_MAPS];      /* for many origins; 0 until the first sample */
    long grids;                           /* a sample, where there are several */
    struct attempts attempts[MOVES];      /* after tuning */
    double step;                          /* of a displacement or in time, as a length */
    double box_length;                    /* at the last observation */
    double mobility;                      /* see sampler_mobility; NaN until it is known */

    double radial_range;               /* the distance from the origin that the bins cover */
    double radial[RADIAL_BINS];        /* particles at each distance, over all observations */
    double radial_mapped[RADIAL_BINS]; /* the same after the pass's first map */

    struct blocks observables;
    size_t histogram_count; /* one for each map if the measure bins its work */
    struct histograms *histograms;
};

void tally_init(struct tally *tally, const struct pass *pass, const struct change *change,
                enum direction direction, size_t histogram_count);
void tally_free(struct tally *tally);

/* Reading one from an earlier pass leaves the tally empty. */
void tally_fields(const struct record *record, struct tally *tally);

/* The samples that a map has been put through: one more if a task ended within a sample. */
static inline long tally_map_samples(const struct tally *tally, size_t map)
{
    return tally->samples + (tally->turn > TURN_SAMPLE + (long)map);
}
