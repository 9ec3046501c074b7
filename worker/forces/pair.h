/* The pair potential between atoms. Its slots serve the Metropolis moves and insertions too, whose
 * loops would be slow through any interface. */
#pragma once

#include "worker/forces/term.h"
#include "worker/kernel/slots.h"

struct pair_term {
    const struct sites *sites;
    struct slots slots;
};
