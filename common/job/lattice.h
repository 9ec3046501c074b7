/* The lattices of crystals, and how a box holds them. */
#pragma once

#include <stdbool.h>

#define LATTICE_TYPES(X) X(FCC, fcc) X(HCP, hcp) X(BCC, bcc)

/* A rectangular cell. */
struct lattice {
    const char *name;
    int site_count;
    double sites[4][3]; /* as fractions of its sides */
    double sides[3];    /* over the distance between nearest neighbours */
    double unevenness;  /* the most that a box's longest side may be over its shortest */
};

#define DECLARE(TYPE, name) extern const struct lattice name##_lattice;
LATTICE_TYPES(DECLARE)
#undef DECLARE

struct lattice_box {
    int cells[3];
    double sides[3]; /* over the cube root of the volume */
    double spacing;  /* between nearest neighbours, in the same unit */
};

/* The box nearest a cube that holds just so many particles. False if there is none. */
bool lattice_fit(const struct lattice *lattice, long particles, struct lattice_box *box);

/* The first count that fits, going from `particles` in steps of 1 or -1; 0 if there is none. */
long lattice_next_count(const struct lattice *lattice, long particles, int step);

/* The middle of a wide gap between two shells of neighbours, a little short of this distance. Both
 * are over the distance between nearest neighbours. */
double lattice_gap_below(const struct lattice *lattice, double distance);
