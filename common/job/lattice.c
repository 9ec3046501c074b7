#include "common/job/lattice.h"

#include "common/memory.h"

#include <math.h>
#include <stdlib.h>

#define ROOT_3 1.7320508075688772

const struct lattice fcc_lattice = {
    .name = "fcc",
    .site_count = 4,
    .sites = {{0, 0, 0}, {0.5, 0.5, 0}, {0.5, 0, 0.5}, {0, 0.5, 0.5}},
    .sides = {M_SQRT2, M_SQRT2, M_SQRT2},
    .unevenness = 1,
};

const struct lattice bcc_lattice = {
    .name = "bcc",
    .site_count = 2,
    .sites = {{0, 0, 0}, {0.5, 0.5, 0.5}},
    .sides = {2 / ROOT_3, 2 / ROOT_3, 2 / ROOT_3},
    .unevenness = 1,
};

/* With the ideal ratio c/a. */
const struct lattice hcp_lattice = {
    .name = "hcp",
    .site_count = 4,
    .sites = {{0, 0, 0}, {0.5, 0.5, 0}, {0.5, 1.0 / 6, 0.5}, {0, 2.0 / 3, 0.5}},
    .sides = {1, ROOT_3, 2 * M_SQRT2 / ROOT_3},
    .unevenness = 1.3,
};

enum { FEWEST_CELLS = 2 };

static double unevenness_of(const struct lattice_box *box)
{
    const double *sides = box->sides;
    return fmax(sides[0], fmax(sides[1], sides[2])) / fmin(sides[0], fmin(sides[1], sides[2]));
}

bool lattice_fit(const struct lattice *lattice, long particles, struct lattice_box *box)
{
    const double *sides = lattice->sides;
    long cells = particles / lattice->site_count;
    double length = cbrt((double)cells * sides[0] * sides[1] * sides[2]);
    double least = lattice->unevenness + 1e-9, longest = least * length;
    bool found = false;
    for (int x = FEWEST_CELLS; x * sides[0] <= longest && particles % lattice->site_count == 0; x++)
        for (int y = FEWEST_CELLS; y * sides[1] <= longest && cells % x == 0; y++) {
            int z = (int)(cells / x / y);
            struct lattice_box own = {
                {x, y, z},
                {x * sides[0] / length, y * sides[1] / length, z * sides[2] / length},
                1 / length};
            if ((long)x * y * z != cells || z < FEWEST_CELLS || unevenness_of(&own) >= least)
                continue;
            least = unevenness_of(&own);
            *box = own;
            found = true;
        }
    /* A cube is one exactly, whatever the rounding. */
    for (int axis = 0; axis < 3 && found && lattice->unevenness == 1; axis++)
        box->sides[axis] = 1;
    return found;
}

long lattice_next_count(const struct lattice *lattice, long particles, int step)
{
    struct lattice_box box;
    while (particles > 0 && !lattice_fit(lattice, particles, &box))
        particles += step;
    return particles;
}

static int compare_distances(const void *one, const void *other)
{
    return (*(const double *)one > *(const double *)other) -
           (*(const double *)one < *(const double *)other);
}

/* From the first site to all that lie between two distances, in rising order. */
static size_t list_distances(const struct lattice *lattice, double from, double to, double **list)
{
    const double *sides = lattice->sides;
    int reach = (int)ceil(to / fmin(sides[0], fmin(sides[1], sides[2]))), width = 2 * reach + 1;
    int sites = width * width * width * lattice->site_count;
    size_t count = 0;
    *list = allocate(sites, sizeof **list);
    for (int i = 0; i < sites; i++) {
        double squared = 0;
        for (int axis = 0, cell = i / lattice->site_count; axis < 3; cell /= width, axis++)
            squared += pow(sides[axis] * (cell % width - reach +
                                          lattice->sites[i % lattice->site_count][axis]),
                           2);
        if (from <= sqrt(squared) && sqrt(squared) <= to)
            (*list)[count++] = sqrt(squared);
    }
    qsort(*list, count, sizeof **list, compare_distances);
    return count;
}

double lattice_gap_below(const struct lattice *lattice, double distance)
{
    static const double shortest_share = 0.75, wide_enough = 0.6;
    double *shells, widest = 0, middle = distance;
    size_t count = list_distances(lattice, shortest_share * distance - 1, distance + 1, &shells);
    /* A later gap need not be quite as wide as an earlier one. */
    for (size_t i = 1; i < count; i++) {
        double width = shells[i] - shells[i - 1], own = (shells[i] + shells[i - 1]) / 2;
        if (own < shortest_share * distance || own > distance || width <= wide_enough * widest)
            continue;
        widest = fmax(widest, width);
        middle = own;
    }
    free(shells);
    return middle;
}
