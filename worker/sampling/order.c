#include "worker/sampling/order.h"

#include <complex.h>

enum { DEGREE = 6 };

/* Over the mean spacing. It takes in about the first twelve neighbours. */
static const double longest_bond = 1.4;

/* The sixth Legendre polynomial's m-th derivative, and (2 - δ_m0) (6 - m)! / (6 + m)!. */
static const double derivatives[DEGREE + 1][DEGREE + 1] = {
    {-5.0 / 16, 0, 105.0 / 16, 0, -315.0 / 16, 0, 231.0 / 16},
    {0, 105.0 / 8, 0, -315.0 / 4, 0, 693.0 / 8},
    {105.0 / 8, 0, -945.0 / 4, 0, 3465.0 / 8},
    {0, -945.0 / 2, 0, 3465.0 / 2},
    {-945.0 / 2, 0, 10395.0 / 2},
    {0, 10395},
    {10395}};
static const double norms[DEGREE + 1] = {
    1, 2.0 / 42, 2.0 / 1680, 2.0 / 60480, 2.0 / 1814400, 2.0 / 39916800, 2.0 / 479001600};

static void add_bond(double complex *sums, struct vector unit)
{
    double x = 1, y = 0;
    for (int m = 0; m <= DEGREE; m++) {
        double value = 0, next_x = x * unit.x - y * unit.y;
        for (int power = DEGREE - m; power >= 0; power--)
            value = value * unit.z + derivatives[m][power];
        sums[m] += value * x + value * y * I;
        y = x * unit.y + y * unit.x;
        x = next_x;
    }
}

double bond_order(struct configuration configuration, uint32_t count)
{
    const struct point *points = configuration.points;
    double complex sums[DEGREE + 1] = {0};
    double reach2 = pow(longest_bond / cbrt(count), 2), bonds = 0, square = 0;
    for (uint32_t i = 0; i < count; i++)
        for (uint32_t j = 0; j < i; j++) {
            struct vector bond = scaled(1 / TICKS_A_BOX, ticks_between(points[i], points[j]));
            double r2 = length_squared(bond);
            if (r2 >= reach2 || !r2)
                continue;
            add_bond(sums, scaled(1 / sqrt(r2), bond));
            bonds++;
        }
    for (int m = 0; m <= DEGREE; m++)
        square += norms[m] * creal(sums[m] * conj(sums[m]));
    return bonds ? sqrt(square) / bonds : 0;
}
