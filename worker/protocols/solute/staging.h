/* Where the steps of a job lie along its change, and how they are sampled. */
#pragma once

#include "worker/protocols/solute/result.h"
#include "worker/protocols/solute/step.h"

struct staging {
    bool in_stages; /* if not, the one step is the job itself, and nothing is stored for this */
    bool is_pilot;
    bool widom_step;             /* the first step counts the fluid's own holes, at many origins */
    bool uses_dynamics;          /* atoms move by trajectories */
    int count;                   /* of the steps, rivals included */
    int rivals;                  /* last pilot runs, which repeat some others by Metropolis moves */
    double ends[MAX_STAGES + 1]; /* shares of the whole change, from 0 to 1 */
};

/* That of a new job, or else the stored one. False if that fails the assignment. */
bool staging_load(struct staging *staging, struct assignment *assignment,
                  const struct alchemy *alchemy, bool fresh);
void staging_save(struct staging *staging, struct assignment *assignment);

/* The pilot runs with which automatic stages begin. */
struct staging staging_pilots(const struct job *job, const struct alchemy *alchemy);

struct step_place staging_place(const struct staging *staging, int step);

/* What follows from the pilot runs' findings: steps of equal length or, if the Widom step was too
 * long, new pilot runs. */
struct staging staging_after(const struct staging *pilots, const struct findings *steps,
                             const struct job *job, const struct alchemy *alchemy);
