/* What a job simulates, and in which units. */
#pragma once

#include "common/job/box_guess.h"
#include "common/job/whole_spec.h"
#include "common/job/work_spec.h"

/* The systems in which something changes at the origin. Every table of them, here and in the
 * worker, is made from this list. */
#define SYSTEM_TYPES(X)                       \
    X(CAVITY, cavity)                         \
    X(CHEMICAL_POTENTIAL, chemical_potential) \
    X(SOLUTE_CHANGE, solute_change)

/* Those that are about whole phases. */
#define WHOLE_TYPES(X) X(PHASE, phase) X(COEXISTENCE, coexistence)

#define ENUMERATOR(TYPE, name) SYSTEM_##TYPE,
enum system_type { SYSTEM_TYPES(ENUMERATOR) WHOLE_TYPES(ENUMERATOR) SYSTEM_WORK };
#undef ENUMERATOR

/* What a change does, as far as maps and ways of measuring care. */
enum trait {
    TRAIT_WALLS = 1,     /* a hard wall moves */
    TRAIT_INSERTION = 2, /* a particle appears in a homogeneous fluid */
};

struct system_spec {
    enum system_type type;
    const char *noun; /* for messages */
    unsigned traits;
    struct scales scales; /* the temperature is 0 if the job gave none and needs none */
    struct fluid_spec fluid;

    /* The job gives one of these three, or for a coexistence perhaps none. */
    double box_length, density, pressure;
    bool box_is_open; /* its size is for the run to find */
    enum first_phase start;
    struct box_guess box; /* if the box is fixed, both lengths are its own */

    double radius[2]; /* of the cavity in states 0 and 1 */
    int solute[2];    /* the species at the origin in each, or NO_SPECIES */

    struct whole_spec whole;
    struct work_spec work; /* all that a work job has besides its type */
};

/* The radius of the largest cavity or solute's core at the origin. */
double system_spec_hole(const struct system_spec *system);

/* True for a polar solute in a dense fluid with charges, which never happens to be arranged as that
 * solute would have it. */
bool system_spec_needs_stages(const struct system_spec *system);

/* kT in the job's unit of energy: 1 if it gave no temperature. */
double system_spec_kt(const struct system_spec *system);

/* What turns a pressure over kT into one in the job's unit; NaN if that takes a temperature. */
double system_spec_pressure_unit(const struct system_spec *system);

/* How far from the origin anything may reach: half a fixed box. An open box has no
 * such bound until it runs. */
double system_spec_half_box(const struct system_spec *system);
