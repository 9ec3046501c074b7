/* Torsions, impropers, and the correction maps over two torsions. */
#include "worker/forces/listed.h"

#include <stdlib.h>

struct torsion {
    double angle;
    struct vector gradient[4];
};

/* Of four atoms in a row (Blondel and Karplus, 1996). Three on a line leave no angle to pull on. */
static struct torsion torsion_of(const struct vector *x)
{
    struct vector a = plus(x[1], -1, x[0]), axis = plus(x[2], -1, x[1]), b = plus(x[3], -1, x[2]);
    struct vector m = cross(a, axis), n = cross(axis, b);
    double squared = length_squared(axis), length = sqrt(squared);
    if (!length_squared(m) || !length_squared(n))
        return (struct torsion){};
    struct vector first = scaled(-length / length_squared(m), m);
    struct vector last = scaled(length / length_squared(n), n);
    struct vector lever =
        plus(scaled(-dot(a, axis) / squared, first), dot(b, axis) / squared, last);
    return (struct torsion){
        atan2(length * dot(a, n), dot(m, n)),
        {first, plus(lever, -1, first), plus(scaled(-1, lever), -1, last), last}};
}

/* `slope` is dU/dφ. */
static void add_forces(struct vector *force, const struct torsion *torsion, double slope)
{
    for (int a = 0; a < 4; a++)
        force[a] = plus(force[a], -slope, torsion->gradient[a]);
}

static double periodic_dihedral(struct listed *listed)
{
    struct torsion torsion = torsion_of(listed->x);
    double k = listed->term->periodic.k, n = listed->term->periodic.multiplicity;
    double argument = n * torsion.angle - listed->term->periodic.phase;
    add_forces(listed->force, &torsion, -k * n * sin(argument));
    return k * (1 + cos(argument));
}

static double ryckaert_bellemans(struct listed *listed)
{
    struct torsion torsion = torsion_of(listed->x);
    double cosine = -cos(torsion.angle), energy = 0, by_cosine = 0;
    for (int n = MAX_PARAMETERS - 1; n >= 0; n--) {
        by_cosine = by_cosine * cosine + energy;
        energy = energy * cosine + listed->term->parameter[n];
    }
    add_forces(listed->force, &torsion, by_cosine * sin(torsion.angle));
    return energy;
}

static double harmonic_improper(struct listed *listed)
{
    struct torsion torsion = torsion_of(listed->x);
    double k = listed->term->spring.k;
    double excess = remainder(torsion.angle - listed->term->spring.rest, 2 * M_PI);
    add_forces(listed->force, &torsion, k * excess);
    return k * excess * excess / 2;
}

static double cmap_dihedrals(struct listed *listed)
{
    struct torsion phi = torsion_of(listed->x), psi = torsion_of(listed->x + 1);
    const struct cmap *map = &listed->topology->cmaps[listed->term->cmap];
    double slope[2], energy = cmap_energy(map, phi.angle, psi.angle, slope);
    add_forces(listed->force, &phi, slope[0]);
    add_forces(listed->force + 1, &psi, slope[1]);
    return energy;
}

static const struct listed_form forms[] = {{PERIODIC_DIHEDRALS, periodic_dihedral},
                                           {RYCKAERT_BELLEMANS, ryckaert_bellemans},
                                           {HARMONIC_IMPROPERS, harmonic_improper},
                                           {CMAP_DIHEDRALS, cmap_dihedrals},
                                           {}};

static void *open_dihedrals(struct term_setup setup)
{
    return listed_open(setup, forms);
}

static struct totals compute(void *own, struct wanted wanted)
{
    return listed_compute(own, forms, wanted);
}

const struct force_term dihedrals_term = {
    .range = INTERNAL,
    .open = open_dihedrals,
    .close = free,
    .compute = compute,
    .differs = interactions_differ,
};
