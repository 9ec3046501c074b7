#include "worker/combine/profile_checks.h"

#include "common/job/profile_spec.h"
#include "common/memory.h"
#include "worker/estimate/checks.h"
#include "worker/estimate/slope.h"
#include "worker/formats/reading.h"

#include <stdlib.h>

/* The usual least overlap (Klimovich, Shirts and Mobley, J. Comput. Aided Mol. Des. 29, 397, 2015)
 * may be missed by a little if the samples make up for it. */
static const double usual_overlap = 0.03, least_overlap = 0.01, least_support = 10;
static const double least_independent_samples = 20;

/* The chance with which any of a profile's sound windows may be said to drift. */
static const double false_alarm = 0.003;

void joints_find(const struct unbiased *unbiased, struct joint *joints)
{
    const struct windows *windows = unbiased->windows;
    const struct umbrella *window = windows->window;
    size_t count = windows->count;
    double across[MAX_WINDOWS] = {};
    for (size_t i = 0; i < count; i++)
        for (size_t j = i + 1; j < count; j++) {
            bool round_the_back =
                windows->period && window[j].place - window[i].place > windows->period / 2;
            for (size_t k = 0; k < count; k++)
                if ((k >= i && k < j) != round_the_back)
                    across[k] += (double)window[i].x.count * unbiased->overlap[i * count + j];
        }
    for (size_t k = 0; k < count; k++) {
        const struct umbrella *next = &window[k + 1 < count ? k + 1 : 0];
        joints[k] =
            k + 1 == count && !windows->period
                ? (struct joint){NAN, NAN}
                : (struct joint){across[k] / fmin((double)window[k].x.count, (double)next->x.count),
                                 2 * across[k] / (window[k].inefficiency + next->inefficiency)};
    }
}

/* The first window with each fault is described, and the others are named. */
#define WARN_OF(combining, level, code, window, ...)                     \
    (remark(&(combining)->judgement, code, (window)->name, __VA_ARGS__), \
     (void)((combining)->judgement.verdict =                             \
                verdict_worse((combining)->judgement.verdict, level)))

static const struct umbrella *after(const struct windows *windows, size_t index)
{
    return &windows->window[index + 1 < windows->count ? index + 1 : 0];
}

/* Enough to bring the steps to 2.5 widths. Samples that slide apart off a barrier need stiffer
 * springs. Returns the words for them, which the caller frees. */
static char *propose_windows(const struct unbiased *unbiased, size_t index, json_t *proposals)
{
    enum { MOST_ADDED = 20, MOST_NAMED = 4 };
    const struct umbrella *one = &unbiased->windows->window[index],
                          *next = after(unbiased->windows, index);
    double step = windows_step(unbiased->windows, index), span = step + one->shift - next->shift;
    double constant = fmax(one->force_constant, next->force_constant) * (step > 1.5 * span ? 2 : 1);
    double start = span > 0 ? one->centre : one->centre + one->shift;
    int count =
        (int)fmin(MOST_ADDED, fmax(1, ceil(step / 1.25 / (one->spread + next->spread)) - 1));
    struct buffer words = {};
    buffer_printf(&words, "%s at", count > 1 ? "windows" : "a window");
    for (int i = 1; i <= count; i++) {
        double centre =
            binning_wrap(unbiased->binning, start + (span > 0 ? span : step) * i / (count + 1));
        json_array_append_new(proposals, json_pack("{so so}", "centre", json_figure(centre),
                                                   "force_constant", json_figure(constant)));
        if (i < MOST_NAMED || i == count)
            buffer_printf(&words, "%s %.5g", i == 1 ? "" : i > MOST_NAMED ? ", ...," : ",", centre);
    }
    buffer_printf(&words, " with k = %.5g", constant);
    return words.data;
}

/* A gap beyond the range does the profile no harm, unless the range lies on both its sides. */
static bool matters(const struct unbiased *unbiased, size_t index)
{
    const struct binning *binning = unbiased->binning;
    double middle = binning_wrap(binning, unbiased->windows->window[index].place +
                                              windows_step(unbiased->windows, index) / 2);
    return middle > binning->from && middle < binning->to;
}

static void judge_joints(struct combining *combining, const struct unbiased *unbiased,
                         const struct joint *joints)
{
    enum { MOST_GAPS_NAMED = 5 };
    const struct windows *windows = unbiased->windows;
    json_t *proposals = json_array();
    for (size_t k = 0, gaps = 0; k < windows->count; k++) {
        const struct umbrella *one = &windows->window[k], *next = after(windows, k);
        if (isnan(joints[k].overlap) || one == next || !matters(unbiased, k))
            continue;
        combining->weakest.overlap = fmin(combining->weakest.overlap, joints[k].overlap);
        if (joints[k].overlap >= least_overlap && joints[k].support >= least_support)
            continue;
        if (joints[k].overlap >= usual_overlap) {
            WARN_OF(combining, VERDICT_UNCONVERGED, "little_support", one,
                    "This window, at %g, and the next, at %g, have only about %.0f independent "
                    "samples in common. Run them for longer.",
                    one->centre, next->centre, joints[k].support);
            continue;
        }
        char *advice = propose_windows(unbiased, k, proposals);
        if (gaps++ < MOST_GAPS_NAMED)
            COMBINING_WARN(combining, VERDICT_UNCONVERGED, "gap",
                           "There is a gap between the windows at %g (%.60s) and %g (%.60s), whose "
                           "overlap is %.2g.%s Add %s.",
                           one->centre, one->name, next->centre, next->name, joints[k].overlap,
                           joint_is_broken(joints[k]) ? " The step across it is a guess." : "",
                           advice);
        free(advice);
    }
    figures_add_json(&combining->result, "next_windows", proposals, nullptr);
}

static double mean_of(const double *values, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += values[i];
    return sum / (double)count;
}

/* A steady drift passes for a long memory, so it shows as few samples whose ends lie apart. */
static void judge_window(struct combining *combining, const struct windows *windows,
                         const struct umbrella *window)
{
    struct layout layout = layout_of_window(window);
    double *shifts = window_displacements(windows, window), start = 0;
    double chance = false_alarm / (double)windows->count,
           independent = (double)layout.rows / window->inefficiency;
    struct stationarity stationarity = series_stationarity(&layout, shifts);
    for (size_t chain = 0; chain < window->chains; chain++)
        start = fmax(start,
                     unequilibrated_share(shifts + chain_begin(&layout, chain),
                                          window->chain_end[chain] - chain_begin(&layout, chain)));
    size_t rows = window->chain_end[0], quarter = (rows + 3) / 4;
    double early = mean_of(shifts, quarter), late = mean_of(shifts + rows - quarter, quarter);
    bool few = independent < least_independent_samples;
    free(shifts);
    if (stationarity.drift < chance || (few && quarter > 5 && fabs(late - early) > window->spread))
        WARN_OF(combining, VERDICT_UNCONVERGED, "drift", window,
                "The window at %g drifts: its mean is %.5g in the first quarter and %.5g in the "
                "last. Run it for longer, or drop its start (--discard).",
                window->centre, window->centre + early, window->centre + late);
    else if (start)
        WARN_OF(
            combining, VERDICT_UNCONVERGED, "unequilibrated", window,
            "The window at %g drifts at its start. Set discard (--discard) to %.2g, or to auto.",
            window->centre, start);
    else if (stationarity.disagreement < chance)
        WARN_OF(combining, VERDICT_UNCONVERGED, "repeats_disagree", window,
                "The %zu runs of the window at %g differ by more than their errors allow, so each "
                "has seen only part of what matters. Run them for longer.",
                window->chains, window->centre);
    else if (few)
        WARN_OF(combining, VERDICT_UNCONVERGED, "few_samples", window,
                "The window at %g has only about %.0f independent samples, too few to judge the "
                "error. Run it for longer.",
                window->centre, fmax(1, independent));
}

static struct slope slope_between(const struct windows *windows,
                                  const struct umbrella *const ends[DIRECTIONS])
{
    struct work work[DIRECTIONS];
    double *values[DIRECTIONS];
    for (int d = 0; d < DIRECTIONS; d++) {
        const struct values *x = &ends[d]->x;
        values[d] = series_new_column(x->count);
        for (size_t row = 0; row < x->count; row++)
            values[d][row] = bias_of(windows, ends[!d], x->value[row]) -
                             bias_of(windows, ends[d], x->value[row]);
        work[d] = (struct work){layout_of_window(ends[d]), .value = values[d]};
    }
    struct slope slope = slope_fit(work);
    free(values[FORWARD]);
    free(values[REVERSE]);
    return slope;
}

/* Where two windows overlap, the ratio of their histograms must be that of their biases. */
static void judge_agreement(struct combining *combining, const struct windows *windows)
{
    static const double doubtful = 3.7, contradictory = 5;
    struct slope slopes[MAX_WINDOWS] = {};
    size_t count = windows->count - 1;
    for (size_t k = 0; k < count; k++)
        slopes[k] = slope_between(
            windows, (const struct umbrella *[]){&windows->window[k], after(windows, k)});
    struct slope common = slope_in_common(slopes, count);
    double errors = slope_errors_from(common, 1);
    if (errors > doubtful && fabs(common.value - 1) > 0.02) {
        COMBINING_WARN(
            combining, errors > contradictory ? VERDICT_INCONSISTENT : VERDICT_UNCONVERGED, "slope",
            "Where neighbours overlap, their samples fit force constants %.3g ± %.2g "
            "times those given. Check the unit, the temperature, and that the bias is "
            "k (x - centre)^2 / 2: AMBER's and LAMMPS's K is half of this k, and Colvars "
            "divides its own by the width squared.",
            common.value, common.error);
        return;
    }
    for (size_t k = 0; k < count; k++)
        if (slope_errors_from(slopes[k], 1) > contradictory && fabs(slopes[k].value - 1) > 0.1)
            WARN_OF(combining, VERDICT_UNCONVERGED, "step_slope", &windows->window[k],
                    "This window, at %g, and the next, at %g, give different profiles where they "
                    "overlap. Check their centres and force constants, or whether they sample "
                    "different states of some slow coordinate.",
                    windows->window[k].centre, after(windows, k)->centre);
}

void profile_judge(struct combining *combining, const struct unbiased *unbiased,
                   const struct joint *joints)
{
    const struct windows *windows = unbiased->windows;
    judge_agreement(combining, windows);
    judge_joints(combining, unbiased, joints);
    for (size_t k = 0; k < windows->count; k++)
        judge_window(combining, windows, &windows->window[k]);
    if (windows->count == 1)
        COMBINING_WARN(combining, VERDICT_UNCHECKED, "one_window",
                       "With one window, nothing checks its bias or what it has not visited.");
}
