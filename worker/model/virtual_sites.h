/* Massless sites, whose places follow from those of atoms. */
#pragma once

#include "worker/model/cell.h"
#include "worker/model/topology.h"

/* Sets their positions among those of one molecule, which must be whole. */
void virtual_sites_place(const struct molecule_type *type, struct vector *positions);
