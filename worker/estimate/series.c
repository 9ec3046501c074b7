#include "worker/estimate/series.h"

#include "common/memory.h"

#include <gsl/gsl_cdf.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/mman.h>

/* Longer series are summed into about this many blocks first. That keeps the cost linear, and
 * leaves an uncertainty of 2% in the error. */
enum { MOST_BLOCKS = 4096 };

/* A third of the time for long work would go on page faults, so it asks for huge pages. */
double *series_new_column(size_t rows)
{
    enum { HUGE_PAGE = 2 << 20 };
    size_t size = ((rows + 1) * sizeof(double) / HUGE_PAGE + 1) * HUGE_PAGE;
    double *column = size > HUGE_PAGE ? aligned_alloc(HUGE_PAGE, size) : NULL;
    if (!column)
        return reallocate(NULL, rows + 1, sizeof *column);
    madvise(column, size, MADV_HUGEPAGE);
    return column;
}

/* The same stretch of every chain, as shares of its length. */
struct part {
    double from, to;
};
static const struct part whole = {0, 1};

struct rows {
    size_t begin, end;
};

static struct rows rows_of(const struct layout *layout, size_t chain, struct part part)
{
    size_t begin = chain_begin(layout, chain);
    double length = (double)(layout->chain_end[chain] - begin);
    return (struct rows){begin + (size_t)(part.from * length), begin + (size_t)(part.to * length)};
}

static double size_of(const struct layout *layout, size_t row)
{
    return layout->size ? layout->size[row] : 1;
}

struct total {
    double samples, sum;
};

/* Sums are taken from the first row's mean, so that a constant series has no variance at all. */
static double first_mean(const struct layout *layout, const double *sums)
{
    return layout->rows ? sums[0] / size_of(layout, 0) : 0;
}

static void add_rows(struct total *total, const struct layout *layout, const double *sums,
                     struct rows rows)
{
    double base = first_mean(layout, sums), samples = 0, sum = 0;
    for (size_t row = rows.begin; row < rows.end; row++) {
        samples += size_of(layout, row);
        sum += sums[row] - base * size_of(layout, row);
    }
    total->samples += samples;
    total->sum += sum;
}

static struct total total_of(const struct layout *layout, const double *sums, struct part part)
{
    struct total total = {0};
    for (size_t chain = 0; chain < layout->chains; chain++)
        add_rows(&total, layout, sums, rows_of(layout, chain, part));
    return total;
}

/* Deviations from the mean, summed in blocks. */
struct deviations {
    double *block;
    size_t *chain_end;
    size_t blocks, chains;
    double row_squares;
};

static double lagged_products(const struct deviations *deviations, size_t lag)
{
    double sum = 0;
    for (size_t chain = 0, begin = 0; chain < deviations->chains; chain++) {
        for (size_t b = begin; b + lag < deviations->chain_end[chain]; b++)
            sum += deviations->block[b] * deviations->block[b + lag];
        begin = deviations->chain_end[chain];
    }
    return sum;
}

/* The variance of the sum of all blocks, by Geyer's initial monotone sequence (Statistical Science
 * 7, 473, 1992): add autocovariances in pairs for as long as the pairs are positive and falling. */
static double variance_of_sum(const struct deviations *deviations, size_t fitted_means)
{
    double variance = -lagged_products(deviations, 0), previous = INFINITY;
    size_t lag = 0;
    for (; lag < deviations->blocks; lag += 2) {
        double pair = lagged_products(deviations, lag) + lagged_products(deviations, lag + 1);
        if (!(pair > 0))
            break;
        previous = fmin(pair, previous);
        variance += 2 * previous;
    }
    /* Each autocovariance is too low by the variance of the fitted mean. */
    double lags = fmin(2.0 * lag - 1, (double)deviations->blocks / deviations->chains);
    return variance / fmax(0.25, 1 - lags * fitted_means / deviations->blocks);
}

static struct summary summarise(const struct layout *layout, const double *sums, struct part part,
                                bool centre_each_chain)
{
    struct total total = total_of(layout, sums, part);
    double base = first_mean(layout, sums);
    struct summary summary = {total.samples, base + total.sum / total.samples, NAN, NAN};
    size_t length = layout->rows / MOST_BLOCKS + 1, rows_used = 0;
    struct deviations deviations = {
        .block = allocate(layout->rows / length + layout->chains, sizeof(double)),
        .chain_end = allocate(layout->chains, sizeof(size_t)),
    };
    for (size_t chain = 0; chain < layout->chains; chain++) {
        struct rows rows = rows_of(layout, chain, part);
        if (rows.begin == rows.end)
            continue;
        double mean = summary.mean;
        if (centre_each_chain) {
            struct total own = {0};
            add_rows(&own, layout, sums, rows);
            mean = base + own.sum / own.samples;
        }
        for (size_t begin = rows.begin; begin < rows.end; begin += length) {
            double sum = 0, squares = 0;
            for (size_t row = begin; row < begin + length && row < rows.end; row++) {
                double deviation = sums[row] - mean * size_of(layout, row);
                sum += deviation;
                squares += deviation * deviation;
            }
            deviations.block[deviations.blocks++] = sum;
            deviations.row_squares += squares;
        }
        deviations.chain_end[deviations.chains++] = deviations.blocks;
        rows_used += rows.end - rows.begin;
    }
    size_t fitted_means = centre_each_chain ? deviations.chains : 1;
    if (rows_used > fitted_means && isfinite(deviations.row_squares)) {
        double independent =
            deviations.row_squares * rows_used / (double)(rows_used - fitted_means);
        double correlated =
            independent ? fmax(independent, variance_of_sum(&deviations, fitted_means)) : 0;
        summary.variance_independent = independent / (total.samples * total.samples);
        summary.variance = correlated / (total.samples * total.samples);
    }
    free(deviations.block);
    free(deviations.chain_end);
    return summary;
}

struct summary series_summarise(const struct layout *layout, const double *sums)
{
    return summarise(layout, sums, whole, false);
}

double summary_inefficiency(const struct summary *summary)
{
    return summary->variance_independent > 0 ? summary->variance / summary->variance_independent
                                             : 1;
}

/* An error from an autocorrelation window has about one degree of freedom for every five
 * independent rows. */
static double degrees_of_freedom(const struct summary *summary, double rows)
{
    return rows / summary_inefficiency(summary) / 5;
}

struct summary summary_by_student(struct summary summary, const struct layout *layout)
{
    static const double confidence = 0.975;
    double freedom = fmax(degrees_of_freedom(&summary, (double)layout->rows),
                          fmax(1, (double)layout->chains - 1));
    summary.variance *=
        pow(gsl_cdf_tdist_Pinv(confidence, freedom) / gsl_cdf_ugaussian_Pinv(confidence), 2);
    return summary;
}

/* An F test of `squares`, a sum over `groups` + 1 groups of samples * deviation^2, against the
 * noise within the chains. */
static double chance_of(double squares, double groups, const struct summary *noise, double rows)
{
    double ratio = squares / groups / (noise->variance * noise->samples);
    double freedom = degrees_of_freedom(noise, rows);
    return groups >= 1 && isfinite(ratio) && freedom >= 1 ? gsl_cdf_fdist_Q(ratio, groups, freedom)
                                                          : 1;
}

static const struct part early_part = {0, 0.25}, late_part = {0.5, 1};

/* A drift that never ends passes for noise within a chain. Student's t across the chains sees it.
 */
static double chance_of_common_drift(const struct layout *layout, const double *sums)
{
    double chains = 0, sum = 0, squares = 0;
    for (size_t chain = 0; chain < layout->chains; chain++) {
        struct total early = {0}, late = {0};
        add_rows(&early, layout, sums, rows_of(layout, chain, early_part));
        add_rows(&late, layout, sums, rows_of(layout, chain, late_part));
        if (!early.samples)
            continue;
        double change = early.sum / early.samples - late.sum / late.samples;
        chains++;
        sum += change;
        squares += change * change;
    }
    double t2 = sum * sum * (chains - 1) / (chains * squares - sum * sum);
    return chains >= 3 && t2 > 0 && isfinite(t2) ? gsl_cdf_fdist_Q(t2, 1, chains - 1) : 1;
}

struct stationarity series_stationarity(const struct layout *layout, const double *sums)
{
    /* The noise is judged where a slow start cannot have raised it. */
    struct summary noise = summarise(layout, sums, (struct part){0.25, 1}, true);
    double rows = 0.75 * layout->rows;

    struct total early = total_of(layout, sums, early_part);
    struct total late = total_of(layout, sums, late_part);
    double change = early.sum / early.samples - late.sum / late.samples;
    double drift = change * change / (1 / early.samples + 1 / late.samples);

    struct total all = total_of(layout, sums, whole);
    double between = 0, chains = 0;
    for (size_t chain = 0; chain < layout->chains; chain++) {
        struct total own = {0};
        add_rows(&own, layout, sums, rows_of(layout, chain, whole));
        if (own.samples) {
            between += own.samples * pow(own.sum / own.samples - all.sum / all.samples, 2);
            chains++;
        }
    }
    return (struct stationarity){
        fmin(chance_of(drift, 1, &noise, rows), chance_of_common_drift(layout, sums)),
        chance_of(between, chains - 1, &noise, rows)};
}
