/* Boresch restraints in a GROMACS topology: one bond, two angles and three dihedrals under
 * [ intermolecular_interactions ]. */
#pragma once

#include "worker/formats/input.h"

#include <jansson.h>

/* A job's `boresch`, or NULL with the problem set. */
json_t *boresch_read_topology(struct source source, struct problem *problem);
