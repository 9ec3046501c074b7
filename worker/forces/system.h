/* A state's force terms, with one configuration. Each is computed only when it is asked for, and
 * then remembered until something moves. */
#pragma once

#include "worker/forces/term.h"

extern const struct force_term *const force_terms[TERMS];

struct system {
    const struct state *state;
    struct configuration configuration; /* call system_moved after changing it */
    struct sites sites;

    struct term {
        void *own; /* NULL if the state has no such term */
        bool is_placed, has_totals;
        struct totals totals; /* the virial is that of the sites */
    } terms[TERMS];
    bool sites_are_placed;

    /* The force on each mobile particle, and then each orientation's torque over its radius of
     * gyration. Where it `keeps_forces`, they come with all totals. A total's last bits then do not
     * depend on what was asked first, so a run that is resumed repeats them. */
    bool keeps_forces;
    uint32_t force_count;
    struct triple *force, *site_force;
    struct matrix stretch; /* what of the sites' virial only pulls at rigid molecules */
};

/* The state must outlive it, and it must stay where it is. */
void system_init(struct system *system, const struct kernel *kernel, const struct state *state,
                 bool keeps_forces);
void system_free(struct system *system);

void system_moved(struct system *system);
void system_place(struct system *system, struct configuration configuration);
void system_set_pose(struct system *system, uint32_t particle, struct pose pose);

/* Scales the cell, and the first sites with it. */
void system_resize(struct system *system, double length);

/* Appends the configuration, and puts it back. */
void system_save(const struct system *system, struct buffer *to);
void system_restore(struct system *system, struct cursor *from);

/* The configuration, and all that its terms keep. */
void system_fields(const struct record *record, struct system *system);

/* Of one term, which may be absent; and of all, without state_box_energy. */
double system_term_energy(struct system *system, enum term_type type);
double system_energy(struct system *system);

/* Spares a term's evaluation, where the caller knows what it would give. */
void system_assume_energy(struct system *system, enum term_type type, double energy);

/* With the virial of the particles' first sites. Rigid molecules need `keeps_forces` for it. */
struct totals system_totals(struct system *system);

/* The same virial as a tensor: minus the energy's derivative by a strain of the cell. */
struct matrix system_virial_tensor(struct system *system);

/* Finds the forces alone, which is quicker. */
void system_find_forces(struct system *system);

/* Whether hard spheres overlap each other. */
bool system_has_overlaps(struct system *system);

/* What a particle of this species would add in a pose, in place of `particle` if there is one.
 * Infinite as soon as the terms so far are above `hopeless`. */
double system_energy_of_one(struct system *system, enum term_range range, int species,
                            struct pose pose, uint32_t particle, double hopeless);

/* Takes the change in the external terms off the allowance of each move. */
void system_charge_proposals(struct system *system, struct proposals *proposals);

/* It is found afresh, and not remembered. */
double system_long_range_energy(struct system *system);

bool system_has_terms(const struct system *system, enum term_range range);

/* The slots of atoms, up to date; NULL if it has no pair term. */
struct slots *system_slots(struct system *system);

/* The work of some terms: for their forces alone, or else their totals alone. */
double system_operations(const struct system *system, enum term_range range, bool for_forces);

/* That of system_energy, and of system_energy_of_one. */
double system_energy_operations(const struct system *system);
double system_operations_of_one(const struct system *system, enum term_range range, int species);
