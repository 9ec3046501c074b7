#include "common/scan/table.h"

#include "common/json.h"
#include "common/memory.h"
#include "common/scan/grid.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

json_t *scan_row(long id, const char *state, json_t *values)
{
    json_t *row = json_pack("{so sn ss so}", "id", json_sprintf("%ld", id), "name", "state", state,
                            "values", values);
    for (const char *const *key = headline_keys; *key; key++)
        json_object_set(row, *key, json_null());
    return row;
}

struct statistics {
    double count, mean, squares, squared_errors;
};

/* Welford's update. */
static void add_estimate(struct statistics *sums, double estimate, double error)
{
    if (isnan(estimate))
        return;
    double step = estimate - sums->mean;
    sums->mean += step / ++sums->count;
    sums->squares += step * (estimate - sums->mean);
    sums->squared_errors += error * error;
}

/* Of the rows' delta_f, or else of the one of their `figures` that has this path. */
static json_t *statistics_of(const json_t *rows, const char *path)
{
    struct statistics sums = {0};
    for (size_t i = 0; i < json_array_size(rows); i++) {
        const json_t *row = json_array_get(rows, i);
        const json_t *figure = path ? json_object_get(json_object_get(row, "figures"), path) : row;
        add_estimate(&sums, json_figure_at(figure, path ? "value" : "delta_f"),
                     json_figure_at(figure, "error"));
    }
    double count = sums.count, scatter = count > 1 ? sqrt(sums.squares / (count - 1)) : NAN;
    double rms_error = count ? sqrt(sums.squared_errors / count) : NAN;
    /* A few seeds can agree by luck, so their scatter alone may give far too small an error. */
    double error_of_mean = isnan(rms_error) ? NAN : fmax(scatter, rms_error) / sqrt(count);
    return json_pack("{si so so so so}", "count", (int)count, "mean",
                     json_figure(count ? sums.mean : NAN), "scatter", json_figure(scatter),
                     "error_of_mean", json_figure(error_of_mean), "rms_error",
                     json_figure(rms_error));
}

/* Each job may have found its own temperature, so these are no multiples of the figures in kT. */
static void add_molar_statistics(json_t *group, const json_t *rows)
{
    json_t *physical = json_object();
    for (const char *const *unit = molar_unit_keys; *unit; unit++) {
        char *path = format_text("physical.%s", *unit);
        json_t *statistics = statistics_of(rows, path);
        if (json_figure_at(statistics, "count") > 0)
            json_object_set(physical, *unit, statistics);
        json_decref(statistics);
        free(path);
    }
    if (json_object_size(physical))
        json_object_set(group, "physical", physical);
    json_decref(physical);
}

/* The statistics of the jobs that differ from the one at `first` only in their seed. */
static json_t *summarise_repeats(json_t *vary, const json_t *rows, long first)
{
    json_t *ids = json_array(), *succeeded = json_array(), *values = grid_values(vary, first);
    json_object_del(values, "seed");
    long seeds = (long)json_array_size(json_object_get(vary, "seed"));
    long stride = grid_stride(vary, "seed");
    for (long i = 0; i < seeds; i++) {
        json_t *row = json_array_get(rows, first + i * stride);
        json_array_append(ids, json_object_get(row, "id"));
        if (!strcmp(json_string_value(json_object_get(row, "state")), "succeeded"))
            json_array_append(succeeded, row);
    }
    json_t *group = json_pack("{so so}", "values", values, "jobs", ids);
    json_object_update_new(group, statistics_of(succeeded, NULL));
    add_molar_statistics(group, succeeded);
    json_decref(succeeded);
    return group;
}

json_t *scan_repeats(json_t *vary, const json_t *rows)
{
    if (!json_object_get(vary, "seed"))
        return json_null();
    json_t *repeats = json_array();
    for (long point = 0; point < (long)json_array_size(rows); point++)
        if (grid_index(vary, point, "seed") == 0)
            json_array_append_new(repeats, summarise_repeats(vary, rows, point));
    return repeats;
}
