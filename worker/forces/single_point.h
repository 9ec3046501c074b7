/* The energy of one configuration of a topology, by kind. */
#pragma once

#include "worker/model/cell.h"
#include "worker/model/topology.h"

/* In kJ/mol. One is not finite if atoms lie on each other, or a virtual site has no place. */
struct single_point {
    double bond, angle, dihedral, vdw, coulomb;
};

/* Virtual sites are constructed anew. Lennard-Jones terms end at the cut-off, without a shift or a
 * tail, and must suit has_sigma_and_epsilon. */
struct single_point single_point_in_cell(const struct topology *topology,
                                         const struct vector *positions, struct cell cell,
                                         double cutoff);

/* Over all pairs. */
struct single_point single_point_in_vacuum(const struct topology *topology,
                                           const struct vector *positions);
