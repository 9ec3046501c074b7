/* GROMACS's .top and .itp. */
#pragma once

#include "worker/formats/topology/preprocessor.h"

/* The caller frees the topology, also after a failure. */
bool top_read(struct text_file file, const struct preprocessing *options, struct topology *topology,
              struct remarks *remarks);
