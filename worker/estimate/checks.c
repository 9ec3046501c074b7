#include "worker/estimate/checks.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_sort.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>

/* The chance with which sound data may fail one test. */
static const double false_alarm = 1e-4;

/* Work that lies further than this from ΔF, in kT, counts as this far. */
static const double reach = 10;

/* Files hold about seven digits. */
static const double rounding = 1e-6;

static double clamp(double value, double low, double high)
{
    return value < low ? low : value > high ? high : value;
}

struct hysteresis hysteresis_of(const struct work work[DIRECTIONS], double delta_f)
{
    struct hysteresis out = {delta_f, .samples = INFINITY, .independent = INFINITY};
    for (int d = 0; d < DIRECTIONS; d++) {
        size_t n = work[d].layout.rows;
        double *excess = series_new_column(n), own = sign_of(d) * delta_f;
        for (size_t i = 0; i < n; i++)
            excess[i] = clamp(work[d].value[i] - own, -reach, reach);
        struct summary summary = series_summarise(&work[d].layout, excess);
        out.mean += summary.mean;
        out.error = hypot(out.error, sqrt(summary.variance));
        out.spread += summary.variance_independent * n;
        out.samples = fmin(out.samples, summary.samples);
        out.independent = fmin(out.independent, n / summary_inefficiency(&summary));
        free(excess);
    }
    return out;
}

static double digits_lost(struct hysteresis hysteresis)
{
    return rounding * (1 + fabs(hysteresis.delta_f));
}

static double allowance(struct hysteresis hysteresis)
{
    double errors = gsl_cdf_tdist_Qinv(false_alarm, clamp(hysteresis.independent - 1, 1, 100));
    return errors * hysteresis.error + digits_lost(hysteresis);
}

/* The mean of n round trips falls x below 0 with a chance under exp(-n x), whatever their spread.
 * This is that exponent. The bound is loose: for normal work, 4.6 is a chance of 1 in 800 at most.
 */
static double surprise(struct hysteresis hysteresis)
{
    return -(hysteresis.mean + digits_lost(hysteresis)) * fmax(1, hysteresis.independent);
}

bool breaks_second_law(struct hysteresis hysteresis)
{
    /* Among n samples, an event with a chance of a few in n can be missing. */
    double unseen = fmin(sqrt(hysteresis.spread), 3 / hysteresis.independent);
    bool too_few_for_error = hysteresis.samples < 20;
    return hysteresis.mean < -1.5 * reach || hysteresis.mean < -allowance(hysteresis) - unseen ||
           surprise(hysteresis) > (too_few_for_error ? 4.6 : -log(false_alarm));
}

bool seems_to_break_second_law(struct hysteresis hysteresis)
{
    return hysteresis.samples < 20 && surprise(hysteresis) > 0.5;
}

/* Narrow work dissipates half its variance, so the two directions must then all but coincide. */
bool is_offset(struct hysteresis hysteresis)
{
    double unseen = 20 / hysteresis.independent;
    return hysteresis.spread < 0.02 && hysteresis.mean < 1 &&
           hysteresis.mean > 2 * hysteresis.spread + allowance(hysteresis) + unseen;
}

/* With one direction, ΔF itself follows a wild value, so the gap above it must tell. */
static size_t find_lone_low_sample(const struct work *work, size_t lowest)
{
    enum { FEWEST = 10 };
    size_t n = work->layout.rows, near = 0;
    double second = INFINITY;
    for (size_t i = 0; i < n; i++)
        second = i != lowest && work->value[i] < second ? work->value[i] : second;
    double gap = second - work->value[lowest];
    for (size_t i = 0; i < n; i++)
        near += work->value[i] < second + gap / 2;
    return n >= FEWEST && gap > reach && near > n / 2;
}

size_t find_wild_samples(const struct work *work, const struct estimate *estimate,
                         enum direction direction, size_t *row)
{
    size_t n = work->layout.rows, count = 0;
    double bound = sign_of(direction) * estimate->delta_f - 4 * estimate->error_independent -
                   log(n / false_alarm);
    double least = INFINITY;
    *row = 0;
    for (size_t i = 0; i < n; i++) {
        if (work->value[i] < least)
            least = work->value[ *row = i];
        count += work->value[i] < bound;
    }
    if (!estimate_is_two_sided(estimate))
        return n ? find_lone_low_sample(work, *row) : 0;
    return count <= 1 + n / 100 ? count : 0;
}

enum { BLOCKS = 200, FEWEST_FOR_DRIFT = 40, QUANTILE_SAMPLES = 1000 };

/* The work within the middle of `bulk`, so that its tails cannot pass for a drift or hide one. */
static double *clamped_to_bulk(const double *work, size_t count, const double *bulk,
                               size_t bulk_count)
{
    double some[QUANTILE_SAMPLES];
    size_t taken = 0;
    for (size_t i = 0; i < bulk_count; i += bulk_count / QUANTILE_SAMPLES + 1)
        if (isfinite(bulk[i]) && taken < QUANTILE_SAMPLES)
            some[taken++] = bulk[i];
    if (!taken)
        return NULL;
    gsl_sort(some, 1, taken);
    double median = some[taken / 2], width = some[3 * taken / 4] - some[taken / 4];
    /* Repulsive cores give a tail of many orders of magnitude on the high side only. */
    width = fmin(width, 4 * (median - some[taken / 4]));
    if (!(width > rounding * (1 + fabs(median))))
        return NULL;
    double *clamped = series_new_column(count);
    for (size_t i = 0; i < count; i++)
        clamped[i] = clamp((work[i] - median) / width, -2, 2);
    return clamped;
}

bool shows_memory(const struct work *work)
{
    size_t count = work->layout.rows;
    double *series = count > 2 ? clamped_to_bulk(work->value, count, work->value, count) : NULL;
    if (!series)
        return true;
    double mean = gsl_stats_mean(series, 1, count);
    double correlation = gsl_stats_lag1_autocorrelation_m(series, 1, count, mean);
    free(series);
    /* One independent series in 300 passes this. */
    return !(correlation * sqrt((double)count) < 2.6);
}

static struct summary summary_within(const double *work, size_t count, const double *bulk,
                                     size_t bulk_count)
{
    double *series = clamped_to_bulk(work, count, bulk, bulk_count);
    struct layout layout = {count, 1, &count, NULL};
    struct summary summary = series_summarise(&layout, series ? series : work);
    free(series);
    return summary;
}

double series_distance(const double *first, size_t first_count, const double *second,
                       size_t second_count)
{
    struct summary a = summary_within(first, first_count, first, first_count);
    struct summary b = summary_within(second, second_count, first, first_count);
    double independent =
        fmin(a.samples / summary_inefficiency(&a), b.samples / summary_inefficiency(&b));
    double errors = gsl_cdf_tdist_Qinv(false_alarm / 100, clamp(independent - 1, 1, 100));
    double distance = fabs(a.mean - b.mean);
    return distance > errors * sqrt(a.variance + b.variance) + rounding ? distance : 0;
}

/* A random walk of n steps has a variance of n/6 squared steps, and under n/40 once in a hundred.
 */
bool is_running_sum(const double *work, size_t count)
{
    if (count < FEWEST_FOR_DRIFT)
        return false;
    size_t looked_at = count < QUANTILE_SAMPLES ? count : QUANTILE_SAMPLES;
    double step = 0;
    for (size_t i = 1; i < looked_at; i++)
        step += pow(work[i] - work[i - 1], 2) / (double)looked_at;
    if (!(work[0] * work[0] < 9 * step))
        return false;
    struct summary summary = series_summarise(&(struct layout){count, 1, &count, NULL}, work);
    return summary.variance_independent * summary.samples > step * fmax(2, summary.samples / 40);
}

/* Compares ever longer starts with the later half, whose noise a slow start cannot have raised. */
static bool start_differs(const double *series, size_t count)
{
    size_t rows = count - count / 2, used = 0;
    struct summary late =
        series_summarise(&(struct layout){rows, 1, &rows, NULL}, series + count / 2);
    double inefficiency = summary_inefficiency(&late), sum = 0;
    double errors = gsl_cdf_tdist_Qinv(false_alarm, clamp(rows / inefficiency / 5, 1, 100));
    for (int halvings = 7; halvings >= 1; halvings--) {
        size_t length = count >> halvings;
        for (; used < length; used++)
            sum += series[used];
        if (length >= 8 * inefficiency &&
            fabs(sum / length - late.mean) >
                errors * sqrt(late.variance * (1 + rows / (double)length)))
            return true;
    }
    return false;
}

/* The cut that leaves the least standard error (White's MSER rule, Simulation 69, 323, 1997). */
static double best_cut(const double *series, size_t count)
{
    double sum = 0, squares = 0, least = INFINITY, best = 0;
    size_t row = count;
    for (int block = BLOCKS - 1; block >= 0; block--) {
        for (; row > count * block / BLOCKS; row--) {
            sum += series[row - 1];
            squares += series[row - 1] * series[row - 1];
        }
        double kept = count - row, variance = (squares - sum * sum / kept) / (kept * kept);
        if (block <= BLOCKS / 2 && variance < least) {
            least = variance;
            best = (double)block / BLOCKS;
        }
    }
    return best;
}

double unequilibrated_share(const double *work, size_t count)
{
    double *series = count >= FEWEST_FOR_DRIFT
                         ? clamped_to_bulk(work, count, work + count / 2, count - count / 2)
                         : NULL;
    double share = 0;
    /* The rule stops where the drift sinks into the noise, which is before it has died away. */
    if (series && start_differs(series, count))
        share = clamp(ceil(20 * 2 * best_cut(series, count)) / 20, 0.05, 0.5);
    free(series);
    return share;
}
