/* An energy correction map: a periodic bicubic spline over two dihedral angles. */
#pragma once

constexpr int FEWEST_CMAP_POINTS = 4;
constexpr int MAX_CMAP_POINTS = 72; /* along one angle */

struct cmap {
    int points;
    double *coefficients; /* of uniform cubic B-splines; the owner frees them */
};

/* The map that passes through unit * energy[a * points + b] at φ = −π + 2π a / points and
 * ψ = −π + 2π b / points. */
struct cmap cmap_through(int points, const double *energy, double unit);

/* Also gives the derivatives by φ and ψ. */
double cmap_energy(const struct cmap *map, double phi, double psi, double slope[2]);
