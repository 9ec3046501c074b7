#include "worker/model/cmap.h"

#include "common/memory.h"

#include <math.h>
#include <stdlib.h>

static int wrapped(int index, int points)
{
    return (index % points + points) % points;
}

/* At its knots a cubic B-spline smooths by (1 4 1) / 6, and the weights √3 (√3 − 2)^|d| undo that.
 * This does so along each row, and transposes. */
static void sharpen_rows(int points, const double *in, double *out)
{
    constexpr int REACH = 30; /* the weight there is 1e-17 */
    double weight[REACH + 1];
    for (int d = 0; d <= REACH; d++)
        weight[d] = sqrt(3) * pow(sqrt(3) - 2, d);
    for (int a = 0; a < points; a++)
        for (int b = 0; b < points; b++) {
            double sum = 0;
            for (int d = -REACH; d <= REACH; d++)
                sum += weight[abs(d)] * in[a * points + wrapped(b + d, points)];
            out[b * points + a] = sum;
        }
}

struct cmap cmap_through(int points, const double *energy, double unit)
{
    struct cmap map = {points, allocate(points * points, sizeof *map.coefficients)};
    double *half_done = allocate(points * points, sizeof *half_done);
    sharpen_rows(points, energy, half_done);
    sharpen_rows(points, half_done, map.coefficients);
    for (int p = 0; p < points * points; p++)
        map.coefficients[p] *= unit;
    free(half_done);
    return map;
}

/* The four B-splines that reach an angle. */
struct basis {
    int first;
    double value[4], slope[4];
};

static struct basis basis_at(double angle, int points)
{
    double per_radian = points / (2 * M_PI), place = (angle + M_PI) * per_radian;
    double t = place - floor(place), s = 1 - t;
    return (struct basis){
        isfinite(place) ? (int)floor(place) - 1 : 0,
        {s * s * s / 6, 2. / 3 - t * t * (1 - t / 2), 2. / 3 - s * s * (1 - s / 2), t * t * t / 6},
        {-per_radian * s * s / 2, per_radian * t * (1.5 * t - 2), per_radian * s * (2 - 1.5 * s),
         per_radian * t * t / 2}};
}

double cmap_energy(const struct cmap *map, double phi, double psi, double slope[2])
{
    int points = map->points;
    struct basis row = basis_at(phi, points), column = basis_at(psi, points);
    double energy = slope[0] = slope[1] = 0;
    for (int a = 0; a < 4; a++)
        for (int b = 0; b < 4; b++) {
            double c = map->coefficients[wrapped(row.first + a, points) * points +
                                         wrapped(column.first + b, points)];
            energy += c * row.value[a] * column.value[b];
            slope[0] += c * row.slope[a] * column.value[b];
            slope[1] += c * row.value[a] * column.slope[b];
        }
    return energy;
}
