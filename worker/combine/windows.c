#include "worker/combine/windows.h"

#include "common/job/profile_spec.h"
#include "common/memory.h"
#include "worker/combine/window_files.h"
#include "worker/estimate/checks.h"
#include "worker/formats/coordinate.h"
#include "worker/formats/units.h"

#include <gsl/gsl_statistics.h>
#include <stdlib.h>

struct loading {
    struct windows *windows;
    struct combining *combining;
    size_t bytes_left;
    long values_left;
};

double *window_displacements(const struct windows *windows, const struct umbrella *window)
{
    double *shifts = series_new_column(window->x.count);
    for (size_t row = 0; row < window->x.count; row++)
        shifts[row] = displacement(windows, window->x.value[row], window->centre);
    return shifts;
}

double windows_step(const struct windows *windows, size_t index)
{
    const struct umbrella *window = &windows->window[index];
    return (index + 1 < windows->count ? window[1].place
                                       : windows->window->place + windows->period) -
           window->place;
}

/* NULL, with the problem set, if there are too many. */
static struct umbrella *window_for(struct loading *loading, const json_t *entry, const char *name)
{
    struct windows *windows = loading->windows;
    const struct work_spec *spec = loading->combining->spec;
    double centre = json_figure_at(entry, "centre"),
           constant = json_figure_at(entry, "force_constant");
    struct umbrella *window = windows->window;
    for (; window < windows->window + windows->count; window++)
        if (window->centre == centre && window->force_constant == constant)
            return window;
    if (windows->count == MAX_WINDOWS) {
        refuse_file(loading->combining->problem, name, 0,
                    "There are more than the limit of %d different windows.", MAX_WINDOWS);
        return nullptr;
    }
    windows->count++;
    *window = (struct umbrella){name, json_array(), centre, constant,
                                .stiffness = constant / unit_kt(spec->unit, spec->temperature)};
    return window;
}

static bool take_period(struct loading *loading, const struct reading *reading)
{
    double *period = &loading->windows->period;
    if (reading->period && *period && fabs(reading->period / *period - 1) > 1e-3)
        return REFUSE_FILE(reading, "Its coordinate has the period %g, and not %g (--period).",
                           reading->period, *period);
    *period = reading->period ? reading->period : *period;
    return true;
}

static size_t rows_to_discard(const struct loading *loading, const struct umbrella *window,
                              const struct values *run)
{
    double share = loading->combining->spec->discard;
    if (isnan(share)) {
        double *shifts = window_displacements(
            loading->windows, &(struct umbrella){.centre = window->centre, .x = *run});
        share = unequilibrated_share(shifts, run->count);
        free(shifts);
    }
    return (size_t)(share * (double)run->count + 1e-9);
}

static const struct umbrella *find_copy(const struct windows *windows, const double *x,
                                        size_t count)
{
    for (const struct umbrella *window = windows->window; window < windows->window + windows->count;
         window++) {
        struct layout layout = layout_of_window(window);
        for (size_t chain = 0; count > 3 && chain < window->chains; chain++)
            if (window->chain_end[chain] - chain_begin(&layout, chain) == count &&
                !memcmp(window->x.value + chain_begin(&layout, chain), x, count * sizeof *x))
                return window;
    }
    return nullptr;
}

static bool add_run(struct loading *loading, struct umbrella *window, const struct reading *reading,
                    const struct values *run)
{
    size_t discarded = rows_to_discard(loading, window, run), count = run->count - discarded;
    const struct umbrella *copy = find_copy(loading->windows, run->value + discarded, count);
    if (copy)
        return REFUSE_FILE(reading, "This has the same samples as %.120s. Give each run once.",
                           copy->name);
    struct values *x = &window->x;
    x->value = reallocate(x->value, x->capacity = x->count + count + 1, sizeof *x->value);
    memcpy(x->value + x->count, run->value + discarded, count * sizeof *x->value);
    window->chain_end = reallocate(window->chain_end, window->chains + 1, sizeof(size_t));
    window->chain_end[window->chains++] = x->count += count;
    window->discarded += discarded;
    return true;
}

static bool read_window(struct loading *loading, const json_t *entry)
{
    struct combining *combining = loading->combining;
    struct source source = combining->sources[json_integer_value(json_object_get(entry, "index"))];
    struct umbrella *window = window_for(loading, entry, source.name);
    if (!window)
        return false;
    struct reading reading = {source.name,
                              .files = 1,
                              .named = ROLE_UNDIRECTED,
                              .placed = ROLE_UNDIRECTED,
                              .options = combining->spec,
                              .problem = combining->problem,
                              .remarks = &combining->judgement,
                              .values_left = loading->values_left};
    size_t most = loading->bytes_left < MAX_FILE_BYTES ? loading->bytes_left : MAX_FILE_BYTES;
    bool sound = coordinate_read(&reading, input_open(source, most, combining->problem),
                                 &loading->bytes_left) &&
                 take_period(loading, &reading);
    for (size_t r = 0; sound && r < reading.run_count; r++)
        sound = add_run(loading, window, &reading, &reading.runs[r]->series->work);
    if (sound)
        json_array_append_new(window->files,
                              json_pack("{so ss sI}", "name", json_lossy_string(source.name),
                                        "format", reading.format->name, "column",
                                        (json_int_t)reading.coordinate));
    loading->values_left = reading.values_left;
    reading_free(&reading);
    return sound;
}

/* An angle that was not given its period jumps by a whole turn. */
static bool check_for_period(const struct umbrella *window, struct problem *problem)
{
    static const double turns[] = {360, 2 * M_PI}, impossible = 100, usual = 10;
    for (size_t t = 0; t < COUNT_OF(turns); t++) {
        size_t wrapped = 0, stray = 0;
        for (const double *x = window->x.value; x < window->x.value + window->x.count; x++) {
            double shift = *x - window->centre;
            if (window->stiffness * shift * shift / 2 < impossible)
                continue;
            bool fits = window->stiffness * pow(fabs(shift) - turns[t], 2) / 2 < usual;
            wrapped += fits;
            stray += !fits;
        }
        if (wrapped > 2 && wrapped > 10 * stray)
            return refuse_file(
                problem, window->name, 0,
                "%zu samples lie a whole turn from the centre, %g. If the coordinate "
                "is an angle, give its period (--period %.10g).",
                wrapped, window->centre, turns[t]);
    }
    return true;
}

static bool summarise(const struct windows *windows, struct umbrella *window,
                      struct problem *problem)
{
    double *shifts = window_displacements(windows, window);
    struct layout layout = layout_of_window(window);
    struct summary summary = series_summarise(&layout, shifts);
    free(shifts);
    window->shift = summary.mean;
    window->spread = sqrt(summary.variance_independent * summary.samples);
    window->inefficiency = summary_inefficiency(&summary);
    window->place = window->centre + window->shift;
    if (!(window->spread > 0))
        return refuse_file(
            problem, window->name, 0,
            "The coordinate never changes. Check the column (--column), and that the "
            "run has more than one sample.");
    return windows->period || check_for_period(window, problem);
}

/* A spring holds its samples to about sqrt(kT/k) of its centre, unless the profile outweighs it. */
static bool check_springs(const struct windows *windows, struct combining *combining)
{
    static const double too_wide = 4, far = 6, too_far = 30;
    double widths[MAX_WINDOWS], shifts[MAX_WINDOWS];
    for (size_t w = 0; w < windows->count; w++) {
        widths[w] = windows->window[w].spread * sqrt(windows->window[w].stiffness);
        shifts[w] = fabs(windows->window[w].shift) * sqrt(windows->window[w].stiffness);
    }
    size_t widest = gsl_stats_max_index(widths, 1, windows->count);
    const struct umbrella *farthest =
        &windows->window[gsl_stats_max_index(shifts, 1, windows->count)];
    double most = gsl_stats_max(shifts, 1, windows->count);
    double width = gsl_stats_median(widths, 1, windows->count),
           shift = gsl_stats_median(shifts, 1, windows->count);
    if (width > too_wide)
        return refuse_file(
            combining->problem, windows->window[widest].name, 0,
            "This and most windows are about %.2g times as wide as their springs "
            "allow. Give each force constant in unit (--unit) over the square of the "
            "coordinate's own unit: for degrees, one in rad^-2 is divided by 3282.8.",
            width);
    if (shift > too_far)
        return refuse_file(combining->problem, farthest->name, 0,
                           "Its samples lie around %.5g, far from its centre, %.5g, as do most "
                           "windows'. Check the centres' unit, and the column (--column).",
                           farthest->place, farthest->centre);
    if (most > far)
        COMBINING_WARN(combining, shift > far ? VERDICT_UNCONVERGED : VERDICT_CONVERGED,
                       "far_from_centre",
                       "%.120s: Its samples lie around %.5g, %.0f widths of its spring from its "
                       "centre, %.5g. Unless the profile is that steep, the centre is wrong.",
                       farthest->name, farthest->place, most, farthest->centre);
    return true;
}

static int by_place(const void *a, const void *b)
{
    double first = ((const struct umbrella *)a)->place,
           second = ((const struct umbrella *)b)->place;
    return (first > second) - (first < second);
}

static void put_in_order(struct windows *windows)
{
    double period = windows->period;
    for (size_t w = 0; period && w < windows->count; w++)
        windows->window[w].place = remainder(windows->window[w].place, period);
    qsort(windows->window, windows->count, sizeof *windows->window, by_place);
    size_t last = windows->count - 1;
    for (size_t w = 0; period && w < windows->count; w++)
        last = windows_step(windows, w) > windows_step(windows, last) ? w : last;
    for (size_t w = last + 1; w < windows->count; w++)
        windows->window[w].place -= period;
    qsort(windows->window, windows->count, sizeof *windows->window, by_place);
}

bool windows_load(struct windows *windows, struct combining *combining)
{
    *windows = (struct windows){allocate(MAX_WINDOWS, sizeof *windows->window), 0,
                                json_number_value(combining_field(combining, "period"))};
    struct loading loading = {windows, combining, MAX_BYTES_OF_ALL_FILES, MAX_VALUES_READ};
    json_t *entries = window_files_match(combining);
    bool sound = entries;
    for (size_t i = 0; sound && i < json_array_size(entries); i++)
        sound = read_window(&loading, json_array_get(entries, i));
    json_decref(entries);
    for (size_t w = 0; sound && w < windows->count; w++)
        sound = summarise(windows, &windows->window[w], combining->problem);
    if (!sound || !check_springs(windows, combining))
        return false;
    put_in_order(windows);
    return true;
}

void windows_free(struct windows *windows)
{
    for (size_t w = 0; w < windows->count; w++) {
        json_decref(windows->window[w].files);
        values_free(&windows->window[w].x);
        free(windows->window[w].chain_end);
    }
    free(windows->window);
}
