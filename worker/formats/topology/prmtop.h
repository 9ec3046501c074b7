/* AMBER's parameter and topology file. */
#pragma once

#include "worker/formats/topology/line.h"

bool is_prmtop(struct text text);

/* The caller frees the topology, also after a failure. */
bool prmtop_read(struct text_file file, struct topology *topology, struct remarks *remarks);
