/* How a text table is laid out, judged from its first lines. */
#pragma once

#include "worker/formats/cells.h"
#include "worker/formats/columns.h"

struct dialect {
    char delimiter;
    size_t first_line; /* the number of the first line of data */
    struct columns columns;
};

/* Also notes in the reading what the lines above the data say of the unit. */
bool dialect_detect(struct reading *reading, struct dialect *dialect);
