/* The molecules of a prmtop file, which lists only atoms and their interactions. */
#pragma once

#include "worker/formats/topology/prmtop_flags.h"

/* Adds the molecule types and blocks that make up `all`. Water becomes rigid, as it is in AMBER. */
bool prmtop_split(const struct prmtop *file, const struct molecule_type *all,
                  struct topology *topology);
