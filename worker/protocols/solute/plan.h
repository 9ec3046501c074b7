/* Where one step stands, and all that it has decided. Sample tasks only read it. pilot.c has the
 * order of the passes. */
#pragma once

#include "worker/maps/learned/train.h"
#include "worker/measure/pass.h"

/* Settling equilibrates the chains, another pass gathers radii for psi_star, learning trains a map,
 * and one more scores maps and measures correlation. The estimate uses production's samples alone.
 */
enum purpose { TO_SETTLE, TO_GATHER_RADII, TO_LEARN, TO_SCORE, TO_PRODUCE, PURPOSES };
#define GOES_ON PURPOSES /* as the next purpose: the present pass is not over */

/* What a sample of each direction brings and costs, as far as is known. */
struct forecast {
    double variance[DIRECTIONS]; /* of the estimate, times the direction's samples; 0 if unknown */
    double operations[DIRECTIONS];
};

/* What a pilot run has settled for production. */
struct method {
    struct map_spec map; /* the best for the job's own */
    double m;            /* stands in for "auto"; 0 if no map has that */
    long spacing[DIRECTIONS];
    struct forecast forecast;
};

struct learning {
    bool begun;
    struct map_spec map; /* as far as it is trained */
    struct training training;
    double seconds; /* CPU time of the `train` tasks */
};

struct plan {
    enum purpose purpose;
    struct pass pass;
    long goal[DIRECTIONS];     /* samples of all chains in this pass */
    double earlier_operations; /* of the passes before this one */
    long equilibration_sweeps; /* of each chain, while settling */
    bool wide;                 /* `auto` has found the job long enough to try its costlier maps */
    struct map_spec psi_star;  /* as fitted; no rows until then */
    struct learning learning;
    bool has_method; /* from the end of the pilot runs until production begins */
    struct method method;
    json_t *m_scan; /* the pilot's figures for each m, or NULL */
    struct forecast forecast;
    long untrusted_checks; /* checks at which the error was small enough, but not to be trusted */
};

void plan_fields(const struct record *record, struct plan *plan, struct map_frame frame);
void plan_free(struct plan *plan);

/* Starts the next pass, with no maps yet. */
void plan_begin_pass(struct plan *plan, enum purpose purpose, long tuning_sweeps, long spacing,
                     long goal);

/* The map itself or, if the job left it to the pilots, the psi_star or learned map that they made.
 */
const struct map_spec *plan_fitted(const struct plan *plan, const struct map_spec *map);
