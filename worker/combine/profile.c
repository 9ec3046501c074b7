/* The free energy along a coordinate, from umbrella windows. */
#include "common/constants.h"
#include "common/job/profile_spec.h"
#include "common/memory.h"
#include "worker/combine/profile_checks.h"
#include "worker/combine/profile_errors.h"
#include "worker/report/plots.h"

#include <gsl/gsl_statistics.h>
#include <stdlib.h>

/* The logarithm of fewer samples has no normal error. */
static const double least_in_bin = 10;

/* A whole turn if the windows go round, in the convention of their centres. Otherwise as far as the
 * outer ones sample well. */
static void choose_range(struct binning *binning, const struct windows *windows)
{
    static const double reach = 1.5, widest_closing_step = 6;
    const struct umbrella *first = windows->window, *last = first + windows->count - 1;
    double least_centre = INFINITY, most_centre = -INFINITY, period = windows->period;
    binning->from = INFINITY;
    binning->to = -INFINITY;
    for (const struct umbrella *window = first; window <= last; window++) {
        binning->from = fmin(binning->from, window->place - reach * window->spread);
        binning->to = fmax(binning->to, window->place + reach * window->spread);
        least_centre = fmin(least_centre, window->centre);
        most_centre = fmax(most_centre, window->centre);
    }
    if (!period)
        return;
    if (binning->to - binning->from > 0.75 * period ||
        windows_step(windows, windows->count - 1) <
            widest_closing_step * fmax(first->spread, last->spread)) {
        binning->from = least_centre >= 0 && most_centre > period / 2 ? 0 : -period / 2;
        binning->to = binning->from + period;
        return;
    }
    double turns = round((first->centre - first->place) / period);
    binning->from += turns * period;
    binning->to += turns * period;
}

static bool choose_binning(struct binning *binning, const struct windows *windows,
                           struct combining *combining)
{
    enum { FEWEST_BINS = 20, BINS_A_WINDOW = 2 };
    const json_t *range = combining_field(combining, "range"),
                 *bins = combining_field(combining, "bins");
    size_t usual = BINS_A_WINDOW * windows->count;
    *binning = (struct binning){json_number_value(json_array_get(range, 0)),
                                json_number_value(json_array_get(range, 1)),
                                bins                  ? (size_t)json_integer_value(bins)
                                : usual > FEWEST_BINS ? usual
                                                      : FEWEST_BINS,
                                .period = windows->period};
    if (!range)
        choose_range(binning, windows);
    if (binning->period && binning->to - binning->from > 1.001 * binning->period)
        return problem_set(combining->problem, "/system/range",
                           "The range is longer than the period, %g.", binning->period);
    if (binning->period)
        binning->to = fmin(binning->to, binning->from + binning->period);
    return true;
}

static double position_of(const struct binning *binning, size_t bin)
{
    return binning->from + ((double)bin + 0.5) * bin_width(binning);
}

/* The bin that `zero` lies in, or else the lowest; `no_bin`, with the problem set, if it is empty.
 */
static size_t choose_zero(const struct unbiased *unbiased, struct combining *combining)
{
    const struct binning *binning = unbiased->binning;
    const struct windows *windows = unbiased->windows;
    size_t lowest = gsl_stats_min_index(unbiased->free_energy, 1, binning->bins);
    if (!unbiased->samples[lowest]) {
        problem_set(combining->problem, "/system/range",
                    "No sample lies in the range (--range). The windows reach from %g to %g.",
                    windows->window->place, windows->window[windows->count - 1].place);
        return no_bin;
    }
    const json_t *given = combining_field(combining, "zero");
    if (!given)
        return lowest;
    double x = binning_wrap(binning, json_number_value(given));
    size_t bin =
        (size_t)fmin(fmax(0, (x - binning->from) / bin_width(binning)), (double)binning->bins - 1);
    if (x >= binning->from && x <= binning->to && unbiased->samples[bin])
        return bin;
    problem_set(combining->problem, "/system/zero",
                "The zero (--zero) must lie in a bin with samples, between %g and %g.",
                binning->from, binning->to);
    return no_bin;
}

/* The number of broken joints before the window that has most of the bin's weight. */
static size_t side_of(const struct unbiased *unbiased, const struct joint *joints, size_t bin)
{
    size_t count = unbiased->windows->count, side = 0, sides = 1;
    size_t own = gsl_stats_max_index(unbiased->shares + bin * count, 1, count);
    for (size_t k = 0; k + 1 < count; k++) {
        side += k < own && joint_is_broken(joints[k]);
        sides += joint_is_broken(joints[k]);
    }
    bool closed = unbiased->windows->period && !joint_is_broken(joints[count - 1]);
    return closed && side + 1 == sides ? 0 : side;
}

/* A bin gets no error if it has too few samples, or lies across a gap from the zero. */
static void withhold_errors(struct combining *combining, const struct unbiased *unbiased,
                            const struct joint *joints, size_t zero)
{
    struct correlated *profile = &combining->values;
    size_t bins = profile->count, sparse = 0, first = 0;
    bool sound_zero = unbiased->effective[zero] >= least_in_bin;
    for (size_t bin = bins; bin-- > 0;) {
        bool few = unbiased->effective[bin] < least_in_bin;
        sparse += few;
        first = few ? bin : first;
        if (!few && sound_zero && side_of(unbiased, joints, bin) == side_of(unbiased, joints, zero))
            continue;
        for (size_t other = 0; other < bins; other++)
            profile->covariance[bin * bins + other] = profile->covariance[other * bins + bin] = NAN;
    }
    if (!sound_zero)
        COMBINING_WARN(combining, VERDICT_UNCONVERGED, "sparse_zero",
                       "The profile's zero, at %.5g, rests on about %.0f samples, so no bin has an "
                       "error. Narrow the range (--range), choose another zero (--zero), or add a "
                       "window there.",
                       position_of(unbiased->binning, zero), unbiased->effective[zero]);
    else if (sparse)
        COMBINING_WARN(combining, VERDICT_CONVERGED, "sparse_bins",
                       "%zu of the %zu bins, the first at %.5g, have under %g samples, and so no "
                       "error. Use fewer bins or a narrower range, or add windows there.",
                       sparse, bins, position_of(unbiased->binning, first), least_in_bin);
}

static json_t *energies_to_json(const struct correlated *profile, double unit)
{
    json_t *values = json_array(), *errors = json_array();
    for (size_t bin = 0; bin < profile->count; bin++) {
        json_array_append_new(values, json_figure(unit * profile->value[bin]));
        json_array_append_new(errors, json_figure(unit * correlated_error(profile, bin)));
    }
    return json_pack("{so so}", "free_energy", values, "free_energy_error", errors);
}

static json_t *profile_to_json(const struct combining *combining, const struct unbiased *unbiased,
                               size_t zero)
{
    const struct binning *binning = unbiased->binning;
    const struct correlated *profile = &combining->values;
    double kj = KJ_PER_MOL_AND_KELVIN * combining->kelvin;
    json_t *positions = json_array(), *samples = json_array();
    for (size_t bin = 0; bin < binning->bins; bin++) {
        json_array_append_new(positions, json_figure(position_of(binning, bin)));
        json_array_append_new(samples, json_integer((json_int_t)unbiased->samples[bin]));
    }
    json_t *out = json_pack("{so}", "position", positions);
    json_object_update_new(out, energies_to_json(profile, 1));
    json_object_update_new(
        out,
        json_pack("{so s[ff] so? sf so?}", "samples", samples, "range", binning->from, binning->to,
                  "period", binning->period ? json_real(binning->period) : nullptr, "zero",
                  position_of(binning, zero), "physical",
                  kj ? json_pack("{so so}", "kj_per_mol", energies_to_json(profile, kj),
                                 "kcal_per_mol", energies_to_json(profile, kj / JOULE_A_CALORIE))
                     : nullptr));
    return out;
}

static json_t *windows_to_json(const struct windows *windows, const struct joint *joints)
{
    json_t *entries = json_array();
    for (size_t k = 0; k < windows->count; k++) {
        const struct umbrella *own = &windows->window[k];
        json_array_append_new(
            entries,
            json_pack("{sO sf sf sI sI so so so so so}", "files", own->files, "centre", own->centre,
                      "force_constant", own->force_constant, "samples", (json_int_t)own->x.count,
                      "discarded", (json_int_t)own->discarded, "mean",
                      json_figure(own->centre + own->shift), "mean_error",
                      json_figure(own->spread * sqrt(own->inefficiency / (double)own->x.count)),
                      "spread", json_figure(own->spread), "inefficiency",
                      json_figure(own->inefficiency), "overlap", json_figure(joints[k].overlap)));
    }
    return entries;
}

static json_t *histogram_of(const struct unbiased *unbiased, const struct umbrella *window)
{
    enum { BINS = 32 };
    static const double reach = 4;
    double position[BINS], density[BINS] = {}, width = 2 * reach * window->spread / BINS;
    double start = window->shift - reach * window->spread;
    double centre = binning_wrap(unbiased->binning, window->centre + window->shift) - window->shift;
    for (size_t row = 0; row < window->x.count; row++) {
        double bin =
            (displacement(unbiased->windows, window->x.value[row], window->centre) - start) / width;
        if (bin >= 0 && bin < BINS)
            density[(size_t)bin] += 1 / (width * (double)window->x.count);
    }
    for (size_t bin = 0; bin < BINS; bin++)
        position[bin] = centre + start + ((double)bin + 0.5) * width;
    return json_pack("{so so}", "position", plot_series(position, BINS), "density",
                     plot_series(density, BINS));
}

static void add_plots(json_t *plots, const struct unbiased *unbiased)
{
    size_t count = unbiased->windows->count;
    json_t *histograms = json_array(), *matrix = json_array();
    for (size_t k = 0; k < count; k++) {
        json_array_append_new(histograms, histogram_of(unbiased, &unbiased->windows->window[k]));
        json_array_append_new(matrix, plot_series(unbiased->overlap + k * count, count));
    }
    json_object_update_new(
        plots, json_pack("{so so}", "histograms", histograms, "overlap_matrix", matrix));
}

static bool report(struct combining *combining, const struct unbiased *unbiased)
{
    size_t zero = choose_zero(unbiased, combining);
    if (zero == no_bin)
        return false;
    struct joint joints[MAX_WINDOWS];
    joints_find(unbiased, joints);
    combining->values = profile_with_errors(unbiased, zero);
    profile_judge(combining, unbiased, joints);
    withhold_errors(combining, unbiased, joints, zero);
    figures_add_json(&combining->result, "profile", profile_to_json(combining, unbiased, zero),
                     nullptr);
    figures_add_json(&combining->result, "windows", windows_to_json(unbiased->windows, joints),
                     nullptr);
    if (combining->plots)
        add_plots(combining->plots, unbiased);
    return true;
}

static bool combine_profile(struct combining *combining)
{
    struct windows windows;
    struct binning binning;
    struct unbiased unbiased = {};
    combining->kelvin = combining->spec->unit == UNIT_REDUCED ? 0 : combining->spec->temperature;
    bool sound =
        windows_load(&windows, combining) && choose_binning(&binning, &windows, combining) &&
        unbias(&unbiased, &windows, &binning, combining->problem) && report(combining, &unbiased);
    unbiased_free(&unbiased);
    windows_free(&windows);
    return sound;
}

const struct combination profile_combination = {
    "A profile has a free energy for each bin, and no single delta_f. That of an empty bin is "
    "null, "
    "and so is the error of one with few samples or beyond a gap.",
    combine_profile,
};
