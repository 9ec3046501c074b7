/* A force field that defines this macro has grompp (from 2026) put the atoms of its impropers in
 * the order that AMBER's LEaP would give them, which changes their angles. */
#pragma once

#include "worker/formats/topology/line.h"

#define LEAP_ORDER_MACRO "_FF_AMBER_LEAP_ATOM_REORDERING"

/* `names` are the atoms' bonded types. The line of [ dihedraltypes ] that matches them has an X for
 * each bit of `wildcards`, and `has_force` if its force constant is not 0. `seen` is an object that
 * lasts for the whole topology. */
void leap_order(json_t *seen, int function, const struct text *names, unsigned wildcards,
                bool has_force, uint32_t *atoms);
