/* To first order, a sample at x with the weight w and the shares p moves a bin's free energy by
 *
 *     - w exp(F) [if x is in the bin] - (H^-1 c)·p,
 *
 * where c holds the bin's shares and H is MBAR's Hessian. The second term acts through the windows'
 * free energies. The error is that of the sum of these pushes along each window's time series. */
#include "worker/combine/profile_errors.h"

#include "common/job/profile_spec.h"
#include "common/memory.h"

#include <gsl/gsl_blas.h>
#include <gsl/gsl_cdf.h>
#include <stdlib.h>

/* A window's samples are summed in blocks for the errors, and those in batches for the correlations
 * between bins. */
enum { BLOCKS = 512, BATCHES = 32 };

/* What the samples of one window's cells do. */
struct effects {
    size_t first, count; /* the windows that have a share in them */
    double *shares;      /* [cell * count + window - first] */
    double *direct;      /* w exp(F) of each cell */
};

struct blocks {
    struct layout layout;
    size_t *chain_end;
    double *size;
    double *push; /* [bin * layout.rows + block] */
};

/* H^-1 c of each bin, less that of the zero. */
static double *find_responses(const struct unbiased *unbiased, size_t zero)
{
    size_t count = unbiased->windows->count, bins = unbiased->binning->bins;
    double *responses = allocate(bins * count, sizeof *responses);
    for (size_t bin = 0; bin < bins; bin++)
        for (size_t j = 0; unbiased->samples[bin] && j < count; j++) {
            double share = unbiased->shares[bin * count + j] - unbiased->shares[zero * count + j];
            for (size_t k = 0; share && k < count; k++)
                responses[bin * count + k] += share * unbiased->inverse_hessian[j * count + k];
        }
    return responses;
}

static struct effects find_effects(const struct unbiased *unbiased,
                                   const struct window_cells *cells)
{
    size_t all = unbiased->windows->count, first = all, end = 0;
    double *means = allocate(cells->count * all, sizeof *means), shares[MAX_WINDOWS];
    double *direct = allocate(cells->count, sizeof *direct);
    for (size_t point = 0; point < POINTS_A_CELL * cells->count; point++) {
        size_t cell = point / POINTS_A_CELL, bin = cells->bin[cell];
        const double *weights = cells->weight + POINTS_A_CELL * cell;
        double part = cells->weight[point] / (weights[0] + weights[1]);
        double level = unbiased_ascribe(unbiased, cells->x[point], shares);
        direct[cell] += bin == no_bin ? 0 : part * exp(unbiased->free_energy[bin] - level);
        for (size_t k = 0; k < all; k++) {
            means[cell * all + k] += part * shares[k];
            first = shares[k] > 1e-12 && k < first ? k : first;
            end = shares[k] > 1e-12 && k >= end ? k + 1 : end;
        }
    }
    size_t count = end > first ? end - first : 0;
    for (size_t cell = 0; cell < cells->count; cell++)
        memmove(means + cell * count, means + cell * all + first, count * sizeof *means);
    return (struct effects){first, count, means, direct};
}

static struct blocks divide_into_blocks(const struct umbrella *window, size_t bins)
{
    size_t length = (window->x.count - 1) / BLOCKS + 1, count = 0;
    struct blocks blocks = {.chain_end = allocate(window->chains, sizeof(size_t)),
                            .size = allocate(BLOCKS + window->chains, sizeof(double))};
    for (size_t chain = 0, row = 0; chain < window->chains; chain++) {
        while (row < window->chain_end[chain]) {
            size_t size =
                window->chain_end[chain] - row < length ? window->chain_end[chain] - row : length;
            blocks.size[count++] = (double)size;
            row += size;
        }
        blocks.chain_end[chain] = count;
    }
    blocks.layout = (struct layout){count, window->chains, blocks.chain_end, blocks.size};
    blocks.push = allocate(bins * count, sizeof(double));
    return blocks;
}

static void sum_pushes(struct blocks *blocks, const struct unbiased *unbiased,
                       const struct window_cells *cells, const double *responses, size_t zero)
{
    size_t bins = unbiased->binning->bins, count = blocks->layout.rows;
    struct effects effects = find_effects(unbiased, cells);
    const uint32_t *cell = cells->of_sample;
    for (size_t block = 0; block < count; block++) {
        double shares[MAX_WINDOWS] = {}, *push = blocks->push + block;
        for (const uint32_t *end = cell + (size_t)blocks->size[block]; cell < end; cell++) {
            if (cells->bin[*cell] != no_bin)
                push[cells->bin[*cell] * count] += effects.direct[*cell];
            for (size_t k = 0; k < effects.count; k++)
                shares[k] += effects.shares[*cell * effects.count + k];
        }
        double at_zero = push[zero * count];
        for (size_t bin = 0; bin < bins; bin++) {
            const double *response = responses + bin * unbiased->windows->count + effects.first;
            double sum = push[bin * count] - at_zero;
            for (size_t k = 0; k < effects.count; k++)
                sum += response[k] * shares[k];
            push[bin * count] = sum;
        }
    }
    free(effects.shares);
    free(effects.direct);
}

/* Adds one window's part of the covariance. `doubt` sums each variance's square over its degrees of
 * freedom, about one for every five independent blocks. */
static void add_covariance(struct correlated *profile, const struct blocks *blocks, double *doubt)
{
    size_t count = blocks->layout.rows;
    gsl_matrix *batches = gsl_matrix_calloc(profile->count, BATCHES);
    for (size_t bin = 0; bin < profile->count; bin++) {
        const double *push = blocks->push + bin * count;
        struct summary summary = series_summarise(&blocks->layout, push);
        double variance = summary.variance * pow(summary.samples, 2);
        doubt[bin] += variance * variance * 5 * summary_inefficiency(&summary) / (double)count;
        gsl_vector_view own = gsl_matrix_row(batches, bin);
        for (size_t block = 0; block < count; block++)
            own.vector.data[block * BATCHES / count] +=
                push[block] - summary.mean * blocks->size[block];
        double size = gsl_blas_dnrm2(&own.vector);
        gsl_vector_scale(&own.vector, size > 0 ? sqrt(variance) / size : 0);
    }
    gsl_matrix_view covariance =
        gsl_matrix_view_array(profile->covariance, profile->count, profile->count);
    gsl_blas_dsyrk(CblasLower, CblasNoTrans, 1, batches, 1, &covariance.matrix);
    gsl_matrix_free(batches);
}

/* By Student's t at Satterthwaite's degrees of freedom, so that 1.96 errors make a 95% interval.
 * Also fills in the upper triangle. */
static void widen_by_student(struct correlated *profile, double *doubt)
{
    size_t count = profile->count;
    for (size_t i = 0; i < count; i++) {
        double freedom = pow(profile->covariance[i * count + i], 2) / doubt[i];
        doubt[i] = freedom > 0 ? gsl_cdf_tdist_Pinv(0.975, fmin(fmax(1, freedom), 1e6)) /
                                     gsl_cdf_ugaussian_Pinv(0.975)
                               : 1;
        for (size_t j = 0; j <= i; j++)
            profile->covariance[j * count + i] = profile->covariance[i * count + j] *=
                doubt[i] * doubt[j];
    }
}

struct correlated profile_with_errors(const struct unbiased *unbiased, size_t zero)
{
    size_t bins = unbiased->binning->bins;
    struct correlated profile = correlated_new(bins);
    double *responses = find_responses(unbiased, zero), *doubt = allocate(bins, sizeof *doubt);
    for (size_t bin = 0; bin < bins; bin++)
        profile.value[bin] = unbiased->free_energy[bin] - unbiased->free_energy[zero];
    for (size_t k = 0; k < unbiased->windows->count; k++) {
        struct blocks blocks = divide_into_blocks(&unbiased->windows->window[k], bins);
        sum_pushes(&blocks, unbiased, &unbiased->cells[k], responses, zero);
        add_covariance(&profile, &blocks, doubt);
        free(blocks.chain_end);
        free(blocks.size);
        free(blocks.push);
    }
    widen_by_student(&profile, doubt);
    free(responses);
    free(doubt);
    return profile;
}
