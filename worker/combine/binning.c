#include "worker/combine/binning.h"

#include "common/memory.h"

#include <stdlib.h>

/* The cells in the width sqrt(kT/k) of the stiffest spring, unless points times windows would pass
 * the limit that follows. */
static const double cells_a_width = 16, most_energies = 3e7;
static const double most_cells_spanned = 1 << 23;

/* The number of the cell, which may be negative or vast. */
static double cell_of(const struct binning *binning, double x)
{
    double cells = (double)binning->cells_a_bin;
    if (x < binning->from)
        return floor((x - binning->from) / binning->outer_width);
    if (x >= binning->to)
        return (double)binning->bins * cells + floor((x - binning->to) / binning->outer_width);
    double place = (x - binning->from) / bin_width(binning);
    double bin = place < (double)binning->bins ? (double)(size_t)place : (double)binning->bins - 1;
    double cell = (double)(size_t)((place - bin) * cells);
    return bin * cells + (cell < cells ? cell : cells - 1);
}

/* The sums of the powers of the samples' distances from the first. */
struct moments {
    double origin, sum[4];
};

static void place_points(const struct moments *moments, double *x, double *weight)
{
    const double *sum = moments->sum;
    double mean = sum[1] / sum[0], variance = sum[2] / sum[0] - mean * mean;
    double third = sum[3] / sum[0] - mean * (3 * variance + mean * mean);
    double skew = variance > 0 ? third / (2 * variance) : 0,
           reach = sqrt(skew * skew + fmax(0, variance));
    x[0] = moments->origin + mean + skew - reach;
    x[1] = moments->origin + mean + skew + reach;
    weight[0] = sum[0] * (reach > 0 ? (skew + reach) / (2 * reach) : 0.5);
    weight[1] = sum[0] - weight[0];
}

static bool gather_window(struct window_cells *cells, const struct umbrella *window,
                          const struct binning *binning, struct problem *problem)
{
    const struct values *samples = &window->x;
    double least = INFINITY, most = -INFINITY;
    for (size_t row = 0; row < samples->count; row++) {
        double x = binning_wrap(binning, samples->value[row]);
        least = x < least ? x : least;
        most = x > most ? x : most;
    }
    double first = cell_of(binning, least), span = cell_of(binning, most) - first + 1;
    if (!(span < most_cells_spanned))
        return refuse_file(problem, window->name, 0,
                           "Its samples reach from %g to %g, which no spring of these windows "
                           "allows. Remove those that broke away.",
                           least, most);
    size_t room = (size_t)fmin(span, (double)samples->count);
    uint32_t *found = allocate((size_t)span, sizeof *found); /* each cell's place, from 1 */
    struct moments *moments = allocate(room, sizeof *moments);
    *cells = (struct window_cells){.bin = allocate(room, sizeof(size_t)),
                                   .of_sample = allocate(samples->count, sizeof(uint32_t))};
    for (size_t row = 0; row < samples->count; row++) {
        double x = binning_wrap(binning, samples->value[row]), cell = cell_of(binning, x);
        uint32_t *place = &found[(size_t)(cell - first)];
        if (!*place) {
            moments[cells->count].origin = x;
            cells->bin[cells->count] = x >= binning->from && x < binning->to
                                           ? (size_t)cell / binning->cells_a_bin
                                           : no_bin;
            *place = (uint32_t)++cells->count;
        }
        struct moments *own = &moments[cells->of_sample[row] = *place - 1];
        x -= own->origin;
        own->sum[0]++;
        own->sum[1] += x;
        own->sum[2] += x * x;
        own->sum[3] += x * x * x;
    }
    cells->x = allocate(POINTS_A_CELL * cells->count, sizeof(double));
    cells->weight = allocate(POINTS_A_CELL * cells->count, sizeof(double));
    for (size_t cell = 0; cell < cells->count; cell++)
        place_points(&moments[cell], cells->x + POINTS_A_CELL * cell,
                     cells->weight + POINTS_A_CELL * cell);
    free(moments);
    free(found);
    return true;
}

bool window_cells_gather(struct window_cells *cells, const struct windows *windows,
                         struct binning *binning, struct problem *problem)
{
    enum { MOST_DOUBLINGS = 3 };
    double width = INFINITY;
    for (const struct umbrella *window = windows->window; window < windows->window + windows->count;
         window++)
        width = fmin(width, window->stiffness ? 1 / sqrt(window->stiffness) : window->spread);
    for (int doublings = 0; doublings <= MOST_DOUBLINGS; doublings++) {
        binning->outer_width = ldexp(width / cells_a_width, doublings);
        binning->cells_a_bin = (size_t)fmin(ceil(bin_width(binning) / binning->outer_width), 1e12);
        double energies = 0;
        for (size_t w = 0; w < windows->count && energies <= most_energies; w++) {
            window_cells_free(&cells[w]);
            if (!gather_window(&cells[w], &windows->window[w], binning, problem))
                return false;
            energies += (double)(POINTS_A_CELL * cells[w].count * windows->count);
        }
        if (energies <= most_energies)
            return true;
    }
    return problem_set(
        problem, "",
        "So many windows, which each cover so many bins or widths of the stiffest "
        "spring, pass the limit of memory. Use fewer bins, or leave that window out.");
}

void window_cells_free(struct window_cells *cells)
{
    free(cells->bin);
    free(cells->x);
    free(cells->weight);
    free(cells->of_sample);
    *cells = (struct window_cells){};
}
