#include "worker/combine/unbias.h"

#include "common/job/profile_spec.h"
#include "common/memory.h"
#include "worker/estimate/mbar.h"

#include <stdlib.h>

double unbiased_ascribe(const struct unbiased *unbiased, double x, double *shares)
{
    const struct windows *windows = unbiased->windows;
    double greatest = -INFINITY, sum = 0;
    for (size_t k = 0; k < windows->count; k++) {
        shares[k] = unbiased->offset[k] - bias_of(windows, &windows->window[k], x);
        greatest = shares[k] > greatest ? shares[k] : greatest;
    }
    for (size_t k = 0; k < windows->count; k++)
        sum += shares[k] = shares[k] > greatest - 45 ? exp(shares[k] - greatest) : 0;
    for (size_t k = 0; k < windows->count; k++)
        shares[k] /= sum;
    return greatest + log(sum);
}

/* Umbrella integration (Kästner and Thiel, J. Chem. Phys. 123, 144104, 2005): at a window's mean,
 * the profile's slope balances its spring. */
static void guess_free_energies(const struct windows *windows, double *f)
{
    double profile = 0;
    for (size_t k = 0; k < windows->count; k++) {
        const struct umbrella *window = &windows->window[k];
        if (k)
            profile -=
                (window->stiffness * window->shift + window[-1].stiffness * window[-1].shift) / 2 *
                windows_step(windows, k - 1);
        f[k] = profile + window->stiffness * pow(window->shift, 2) / 2 - log(window->spread);
    }
}

/* The work from one window to each of `count` others, on its points. The caller frees the values.
 */
static double *fill_work(const struct unbiased *unbiased, size_t own, size_t first, size_t count,
                         struct work *work)
{
    const struct windows *windows = unbiased->windows;
    const struct window_cells *cells = &unbiased->cells[own];
    size_t rows = POINTS_A_CELL * cells->count;
    double *values = allocate(count * rows, sizeof *values);
    for (size_t k = 0; k < count; k++) {
        work[k] = (struct work){{.rows = rows, .size = cells->weight}, .value = values + k * rows};
        for (size_t row = 0; row < rows; row++)
            values[k * rows + row] = bias_of(windows, &windows->window[first + k], cells->x[row]) -
                                     bias_of(windows, &windows->window[own], cells->x[row]);
    }
    return values;
}

/* Of `count` neighbours by themselves. The first keeps its free energy. */
static bool solve_together(struct unbiased *unbiased, double *f, size_t first, size_t count)
{
    size_t all = unbiased->windows->count;
    struct work *work = allocate(count * count, sizeof *work);
    double *values[MAX_WINDOWS], own[MAX_WINDOWS];
    double *overlap = allocate(2 * count * count, sizeof *overlap),
           *inverse = overlap + count * count;
    for (size_t i = 0; i < count; i++) {
        values[i] = fill_work(unbiased, first + i, first, count, work + i * count);
        own[i] = f[first + i];
    }
    bool solved = mbar_solve_weighted(work, count, own, overlap, inverse);
    for (size_t i = 0; i < count; i++) {
        free(values[i]);
        f[first + i] = solved ? own[i] : f[first + i];
        for (size_t j = 0; solved && j < count; j++) {
            unbiased->overlap[(first + i) * all + first + j] = overlap[i * count + j];
            unbiased->inverse_hessian[(first + i) * all + first + j] = inverse[i * count + j];
        }
    }
    free(overlap);
    free(work);
    return solved;
}

/* Where a gap leaves MBAR without a solution, each side is solved alone and the guess joins them.
 */
static void solve(struct unbiased *unbiased, double *f, size_t first, size_t count)
{
    const struct windows *windows = unbiased->windows;
    if (count == 1) {
        unbiased->overlap[first * windows->count + first] = 1;
        return;
    }
    if (solve_together(unbiased, f, first, count))
        return;
    size_t last = first;
    double widest = 0;
    for (size_t k = first; k + 1 < first + count; k++) {
        double step =
            windows_step(windows, k) / (windows->window[k].spread + windows->window[k + 1].spread);
        last = step > widest ? k : last;
        widest = fmax(step, widest);
    }
    solve(unbiased, f, first, last + 1 - first);
    solve(unbiased, f, last + 1, first + count - last - 1);
}

/* Weights span hundreds of decades, so a bin's sums are kept over the greatest so far, whose -ln
 * stands in its free energy. `sums` has those of the weights and of their squares. */
static void add_point(struct unbiased *unbiased, size_t bin, double x, double samples, double *sums)
{
    size_t count = unbiased->windows->count;
    double shares[MAX_WINDOWS], *own = unbiased->shares + bin * count;
    double level = unbiased_ascribe(unbiased, x, shares),
           least = fmin(level, unbiased->free_energy[bin]);
    double kept = exp(least - unbiased->free_energy[bin]), weight = exp(least - level);
    unbiased->free_energy[bin] = least;
    unbiased->samples[bin] += samples;
    sums[0] = kept * sums[0] + samples * weight;
    sums[1] = kept * kept * sums[1] + samples * weight * weight;
    for (size_t k = 0; k < count; k++)
        own[k] = kept * own[k] + samples * weight * shares[k];
}

static void weigh_bins(struct unbiased *unbiased)
{
    size_t count = unbiased->windows->count, bins = unbiased->binning->bins;
    double *sums = allocate(2 * bins, sizeof *sums);
    for (size_t bin = 0; bin < bins; bin++)
        unbiased->free_energy[bin] = INFINITY;
    for (const struct window_cells *cells = unbiased->cells; cells < unbiased->cells + count;
         cells++)
        for (size_t point = 0; point < POINTS_A_CELL * cells->count; point++) {
            size_t bin = cells->bin[point / POINTS_A_CELL];
            if (bin != no_bin)
                add_point(unbiased, bin, cells->x[point], cells->weight[point], sums + 2 * bin);
        }
    for (size_t bin = 0; bin < bins; bin++) {
        if (!unbiased->samples[bin])
            continue;
        unbiased->samples[bin] = round(unbiased->samples[bin]);
        unbiased->free_energy[bin] -= log(sums[2 * bin]);
        unbiased->effective[bin] = pow(sums[2 * bin], 2) / sums[2 * bin + 1];
        for (size_t k = 0; k < count; k++)
            unbiased->shares[bin * count + k] /= sums[2 * bin];
    }
    free(sums);
}

bool unbias(struct unbiased *unbiased, const struct windows *windows, struct binning *binning,
            struct problem *problem)
{
    size_t count = windows->count;
    *unbiased = (struct unbiased){windows,
                                  binning,
                                  .cells = allocate(count, sizeof(struct window_cells)),
                                  .offset = allocate(count, sizeof(double)),
                                  .overlap = allocate(count * count, sizeof(double)),
                                  .inverse_hessian = allocate(count * count, sizeof(double)),
                                  .free_energy = allocate(binning->bins, sizeof(double)),
                                  .samples = allocate(binning->bins, sizeof(double)),
                                  .effective = allocate(binning->bins, sizeof(double)),
                                  .shares = allocate(binning->bins * count, sizeof(double))};
    if (!window_cells_gather(unbiased->cells, windows, binning, problem))
        return false;
    guess_free_energies(windows, unbiased->offset);
    solve(unbiased, unbiased->offset, 0, count);
    for (size_t k = 0; k < count; k++)
        unbiased->offset[k] += log((double)windows->window[k].x.count);
    weigh_bins(unbiased);
    return true;
}

void unbiased_free(struct unbiased *unbiased)
{
    for (size_t k = 0; unbiased->cells && k < unbiased->windows->count; k++)
        window_cells_free(&unbiased->cells[k]);
    free(unbiased->cells);
    free(unbiased->offset);
    free(unbiased->overlap);
    free(unbiased->inverse_hessian);
    free(unbiased->free_energy);
    free(unbiased->samples);
    free(unbiased->effective);
    free(unbiased->shares);
}
