/* The positions of atoms, from a .gro or .pdb file or from AMBER's .inpcrd or .rst7. */
#pragma once

#include "worker/formats/topology/line.h"
#include "worker/model/vector.h"

/* In Å. */
struct coordinates {
    uint32_t count;
    struct vector *positions;
    struct label *names; /* empty where the format has none */
    bool has_box;
    struct vector box[3]; /* its edges: the first along x, the second in the xy plane */
};

/* The content tells the format. Of several frames, the first is read. Free them in any case. */
bool coordinates_read(struct text_file file, struct coordinates *coordinates,
                      struct remarks *remarks);
void coordinates_free(struct coordinates *coordinates);

/* Refuses another number of atoms than the topology's, and warns of other names. */
bool coordinates_fit(const struct coordinates *coordinates, const char *file,
                     const struct topology *topology, struct remarks *remarks);
