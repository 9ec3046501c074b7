/* Rigid molecules in a box: their poses and motions, their sites, and what those come to.
 *
 * The molecules are the state's mobile particles and then, if it has a solute, that one: its first
 * site stays at the origin, but it turns. */
#pragma once

#include "worker/kernel/sites.h"
#include "worker/model/state.h"

#define NO_MOLECULE UINT32_MAX

/* A velocity or force, and its twin for turning: the spin times the radius of gyration, or the
 * torque over it. All masses are 1 and all inertia tensors spheres, since no average depends on
 * them. */
struct motion {
    struct vector straight, turning;
};

struct molecule {
    struct span cores, charges; /* its sites */
    double inverse_gyration;    /* 0 if it has nothing to turn */
};

/* Where each of some sites lies from its molecule's first: before it is turned, and after. */
struct arms {
    struct vector *plain, *turned;
};

struct molecules {
    const struct kernel *kernel;
    const struct state *state;
    uint32_t count;
    struct molecule *each;
    struct configuration configuration;
    struct motion *motion;

    struct cores cores;
    struct charges charges;
    struct arms core_arms, charge_arms;
    struct core_row rows[MAX_SPECIES][MAX_SITES];
    double *change; /* scratch: two numbers for each wave */

    /* Of the configuration, if `fresh`. The virial is that of the first sites. */
    bool fresh;
    struct motion *force;
    struct pair_sums sums;
};

/* The state must outlive them. They have no poses until their configuration is filled in. */
void molecules_init(struct molecules *molecules, const struct kernel *kernel,
                    const struct state *state, double ewald_accuracy);
void molecules_free(struct molecules *molecules);

/* Finds the forces, and leaves `fresh` false. It is quicker than molecules_refresh. */
void molecules_find_forces(struct molecules *molecules);

/* Finds the forces and sums, unless they are fresh. Clear `fresh` after changing the configuration.
 */
struct pair_sums molecules_refresh(struct molecules *molecules);

double molecules_force_operations(const struct molecules *molecules);

/* The functions of a pose need molecules_refresh first, and then no change but by
 * molecules_set_pose. */

/* The energy that a molecule of this species would have, in place of the molecule `without` if
 * there is one. Infinite if its repulsion alone is above `hopeless`. */
double molecules_pose_energy(struct molecules *molecules, int species, struct pose pose,
                             uint32_t without, double hopeless);

/* Its two parts: the pairs in real space, and Ewald's reciprocal sum. */
double molecules_near_energy(const struct molecules *molecules, int species, struct pose pose,
                             uint32_t without, double hopeless);
double molecules_far_energy(struct molecules *molecules, int species, struct pose pose,
                            uint32_t without);

void molecules_set_pose(struct molecules *molecules, uint32_t molecule, struct pose pose);

/* The mean work of molecules_pose_energy for a species, without and with its charges. */
double molecules_pose_operations(const struct molecules *molecules, int species, bool with_charges);
double molecules_near_operations(const struct molecules *molecules, int species);

static inline struct pose molecule_pose(const struct molecules *molecules, uint32_t molecule)
{
    return configuration_pose(molecules->configuration, molecule);
}
