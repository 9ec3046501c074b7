#include "worker/model/ewald.h"

/* Measured with water: below this, all pairs and the direct sum are quicker. */
enum { FEWEST_FOR_A_MESH = 1400 };

/* Within the cut-off of each charge. With more the pairs take longer, and with fewer the mesh. */
static const double best_neighbours = 180;

/* alpha times a cut-off that is below half the cell. It lies a little beyond where the Gaussian
 * factor falls to the accuracy. With the spacing below, that keeps the accuracy even in the small
 * Coulomb energy of carbon dioxide. The kernels' polynomials for erfc end at the finest accuracy.
 */
static double reach_with_mesh(double accuracy)
{
    return fmin(1.06 * sqrt(-log(accuracy)), sqrt(-log(FINEST_EWALD_ACCURACY)));
}

/* alpha times the mesh's spacing, at which splines of the sixth order keep this accuracy. */
static double widest_spacing(double accuracy)
{
    return 0.37 * pow(accuracy / EWALD_ACCURACY, 1. / 6);
}

/* The first even number from `least` on that FFTW transforms quickly. */
static int quick_size(double least)
{
    for (int size = 2 * (int)ceil(least / 2);; size += 2) {
        int rest = size;
        for (int factor = 2; factor <= 5; factor++)
            while (rest % factor == 0)
                rest /= factor;
        if (rest == 1)
            return size;
    }
}

struct ewald_settings ewald_choose(long charges, double accuracy)
{
    double cutoff = cbrt(best_neighbours / sphere_volume(1) / (double)charges);
    double alpha = reach_with_mesh(accuracy) / cutoff, spacing = widest_spacing(accuracy);
    /* A finer mesh has more points, and so pays only for more charges. */
    bool pays = (double)charges >= FEWEST_FOR_A_MESH * sqrt(EWALD_ACCURACY / accuracy);
    return (struct ewald_settings){accuracy, pays ? quick_size(0.95 * alpha / spacing) : 0};
}

static size_t waves_within(int most_squared)
{
    size_t count = 0;
    for (int most = (int)sqrt(most_squared), x = -most; x <= most; x++)
        for (int y = -most; y <= most; y++)
            if (x * x + y * y <= most_squared)
                count += 1 + 2 * (size_t)sqrt(most_squared - x * x - y * y);
    return count;
}

struct ewald ewald_for(struct ewald_settings settings, const struct cell *cell)
{
    double root = sqrt(-log(settings.accuracy)), half_width = cell_width(cell) / cell->length / 2;
    double spacing = widest_spacing(settings.accuracy);
    struct ewald ewald = {.alpha = fmax(root / half_width, spacing * settings.mesh)};
    ewald.cutoff = fmin(half_width, reach_with_mesh(settings.accuracy) / ewald.alpha);
    if (!settings.mesh && cell->is_cube) {
        ewald.most_squared = (int)pow(ewald.alpha * root / M_PI, 2);
        ewald.wave_count = waves_within(ewald.most_squared);
        return ewald;
    }
    struct matrix edge = transposed(&cell->shape);
    const struct vector edges[] = {edge.x, edge.y, edge.z};
    ewald.wave_count = 1;
    for (int axis = 0; axis < 3; axis++) {
        int size = ewald.mesh[axis] =
            quick_size(sqrt(length_squared(edges[axis])) * ewald.alpha / spacing - 1e-9);
        ewald.most_squared += size * size / 4;
        ewald.wave_count *= size;
    }
    return ewald;
}

double ewald_screening(const struct ewald *ewald, double r)
{
    return r ? erf(ewald->alpha * r) / r : M_2_SQRTPI * ewald->alpha;
}

double ewald_screening_virial(const struct ewald *ewald, double r)
{
    return ewald_screening(ewald, r) - M_2_SQRTPI * ewald->alpha * exp(-pow(ewald->alpha * r, 2));
}

struct inner_terms ewald_inner_terms(const struct ewald *ewald, double r)
{
    /* The waves fill a sphere, and nearly all that is lost lies just beyond it. */
    double edge = 2 * M_PI * cbrt((double)ewald->wave_count / sphere_volume(1));
    double s = edge / (2 * ewald->alpha), lost = M_2_SQRTPI * ewald->alpha * erfc(s);
    double phase = edge * (1 + 1 / (2 * s * s)) * r, sinc = r ? sin(phase) / phase : 1;
    return (struct inner_terms){ewald_screening(ewald, r) - lost * sinc,
                                ewald_screening_virial(ewald, r) - lost * (sinc - cos(phase))};
}

struct inner_terms ewald_inner_sum(const struct ewald *ewald, const struct vector *offsets,
                                   const double *charges, int count, double length)
{
    struct inner_terms sum = {};
    for (int i = 0; i < count; i++)
        for (int j = 0; j <= i && charges[i]; j++) {
            double r = sqrt(length_squared(plus(offsets[i], -1, offsets[j]))) / length;
            double product = (i == j ? 0.5 : 1) * charges[i] * charges[j] / length;
            struct inner_terms terms = ewald_inner_terms(ewald, r);
            sum.energy += product * terms.energy;
            sum.virial += product * terms.virial;
        }
    return sum;
}
