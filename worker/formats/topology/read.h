/* A topology from GROMACS's .top or .itp, or from AMBER's .prmtop. The content tells which. */
#pragma once

#include "worker/formats/topology/preprocessor.h"

/* On failure the remarks have the problem, and the topology is empty. */
[[nodiscard]] bool topology_read(struct text_file file, const struct preprocessing *options,
                                 struct topology *topology, struct remarks *remarks);
