#include "worker/protocols/phase/surface.h"

#include "worker/model/cell.h"

static const double least_flat_modulus = 0.1;

/* Sets the slope and the curvature through three values, a step apart. */
static void fit(double *terms, double below, double middle, double above, double step, bool flat)
{
    terms[0] = (above - below) / (2 * step);
    terms[1] = flat ? 0 : (above + below - 2 * middle) / (2 * step * step);
}

struct surface surface_make(const struct phase_path *path, double particles,
                            const struct readings *readings, bool flat)
{
    const struct phase_window *end = &path->windows[END];
    const double *z = readings->compression, *e = readings->energy;
    double density = particles / cubed(end->box_length);
    struct surface surface = {
        .density = density,
        .kt = end->kt,
        .density_step = path_density_step(path),
        .cooling_step = log(end->kt / path->windows[COLDER].kt),
        .excess = readings->excess,
        .pressure = {{density * z[END]}},
        .energy = {{e[END]}},
    };
    double *p = surface.pressure.c, *energy = surface.energy.c, step = surface.density_step;
    if (path->first <= THINNER) {
        fit(p + 1, density * (1 - step) * z[THINNER], p[0], density * (1 + step) * z[DENSER], step,
            flat);
        fit(energy + 1, e[THINNER], e[END], e[DENSER], step, flat);
        p[1] = flat ? fmax(p[1], least_flat_modulus * density) : p[1];
    }
    if (path->first <= HOTTER) {
        fit(p + 3, density * z[HOTTER], p[0], density * z[COLDER], surface.cooling_step, flat);
        fit(energy + 3, e[HOTTER], e[END], e[COLDER], surface.cooling_step, flat);
        /* By Maxwell's relation, dP/dy = ρ0 (1 + u)^2 dE/du. */
        p[5] = flat ? 0 : 2 * density * (energy[1] + energy[2]);
        energy[5] = 2 * p[4] / density;
    }
    return surface;
}

double parabola_at(const struct parabola *parabola, double u, double y)
{
    const double *c = parabola->c;
    return c[0] + u * (c[1] + c[2] * u + c[5] * y) + y * (c[3] + c[4] * y);
}

/* The integral of E dy at u = 0, and then of P/(ρ0 (1 + u)^2) du, less its ideal part. */
double surface_excess(const struct surface *surface, double u, double y)
{
    const double *p = surface->pressure.c, *e = surface->energy.c;
    double a = parabola_at(&surface->pressure, 0, y), b = p[1] + p[5] * y, c = p[2];
    return surface->excess + y * (e[0] + y * (e[3] / 2 + y * e[4] / 3)) +
           ((a - b + c) * u / (1 + u) + (b - 2 * c) * log1p(u) + c * u) / surface->density -
           log1p(u);
}

double surface_density_at(const struct surface *surface, double pressure, double y)
{
    const double *p = surface->pressure.c;
    double rise = pressure - parabola_at(&surface->pressure, 0, y), slope = p[1] + p[5] * y;
    /* Past the parabola's turn, this goes on the same way. */
    double root = sqrt(fmax(0, slope * slope + 4 * p[2] * rise));
    return fmax(-1, 2 * rise / (slope + root));
}

bool surface_covers(const struct surface *surface, double u, double y)
{
    static const double farthest = 1.5; /* in steps to a side */
    const double *p = surface->pressure.c;
    bool resists_compression = p[1] + 2 * p[2] * u + p[5] * y > 0;
    return resists_compression && fabs(u) <= farthest * surface->density_step &&
           fabs(y) <= farthest * surface->cooling_step;
}
