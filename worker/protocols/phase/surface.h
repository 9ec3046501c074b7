/* One phase near the end of its path, in u = ρ/ρ0 - 1 and y = ln(kT0/kT). The pressure and the
 * energy are parabolas through the end and its sides, and the free energy is their integral. */
#pragma once

#include "worker/protocols/phase/path.h"

/* All that a surface is made of. */
struct readings {
    double excess;
    double compression[END + 1], energy[END + 1];
};

/* c[0] + c[1] u + c[2] u^2 + c[3] y + c[4] y^2 + c[5] u y */
struct parabola {
    double c[6];
};

struct surface {
    double density, kt;                /* of the end */
    double density_step, cooling_step; /* to its sides */
    double excess;
    struct parabola pressure; /* over kT */
    struct parabola energy;   /* of a particle, over kT */
};

/* A `flat` one leaves out the curvature and always resists compression, so it can be followed far.
 */
struct surface surface_make(const struct phase_path *path, double particles,
                            const struct readings *readings, bool flat);

double parabola_at(const struct parabola *parabola, double u, double y);

/* βF_ex/N */
double surface_excess(const struct surface *surface, double u, double y);

/* The u at a pressure over kT; -1 if that is too low for any. */
double surface_density_at(const struct surface *surface, double pressure, double y);

/* Whether the sampled states around the end tell the surface there. */
bool surface_covers(const struct surface *surface, double u, double y);

/* d(βp)/dρ at the end: 1 in an ideal gas, and some tens in a liquid. */
static inline double surface_modulus(const struct surface *surface)
{
    return surface->pressure.c[1] / surface->density;
}
