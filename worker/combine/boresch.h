/* The standard-state term for the six restraints that hold a decoupled ligand in its site (Boresch,
 * Tettinger, Leitgeb and Karplus, J. Phys. Chem. B 107, 9535, 2003). */
#pragma once

#include <jansson.h>

/* The free energy, in kT, of bringing the ligand from 1 mol/L into the restraints. */
struct boresch_term {
    double analytic;  /* their equation 32, which takes the springs as stiff */
    double numerical; /* the same integral without that assumption */
};

/* `restraints` is the job's `boresch`. */
struct boresch_term boresch_term(const json_t *restraints, double kelvin);
