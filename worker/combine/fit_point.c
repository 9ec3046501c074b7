#include "worker/combine/fit_point.h"

#include "common/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char *text_at(const json_t *object, const char *key, const char *otherwise)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : otherwise;
}

static struct best twins_at(const json_t *point, const char *key, const char *error_key)
{
    return (struct best){json_figure_at(point, key),
                         json_number_value(json_object_get(point, error_key))};
}

static json_t *name_of(const json_t *given, size_t index)
{
    const char *job = text_at(given, "job", nullptr), *name = text_at(given, "name", nullptr);
    return name  ? json_string(name)
           : job ? json_sprintf("job %s", job)
                 : json_sprintf("point %zu", index + 1);
}

static struct fit_point point_of(const json_t *given, size_t index)
{
    struct fit_point point = {
        .given = given,
        .shown = json_pack("{so sb}", "name", name_of(given, index), "used", false),
        .temperature = twins_at(given, "temperature", "temperature_error"),
        .free_energy = twins_at(given, "delta_f", "error"),
        .pressure = twins_at(given, "pressure", "pressure_error"),
    };
    point.name = text_at(point.shown, "name", "");
    const json_t *densities = json_object_get(given, "densities"),
                 *errors = json_object_get(given, "densities_error");
    bool swapped = json_number_value(json_array_get(densities, 0)) <
                   json_number_value(json_array_get(densities, 1));
    for (int phase = 0; phase < PHASES; phase++)
        point.density[phase] =
            (struct best){json_typed_number(json_array_get(densities, phase ^ swapped)),
                          json_typed_number(json_array_get(errors, phase ^ swapped))};
    for (const char *const *key = (const char *[]){"temperature", "delta_f", "error", "densities",
                                                   "densities_error", "verdict", nullptr};
         *key; key++)
        json_object_set(point.shown, *key, json_object_get(given, *key));
    return point;
}

static bool has_answer(const struct fit_point *point)
{
    return isfinite(point->density[LIQUID].delta_f) ||
           (isfinite(point->free_energy.delta_f) && json_object_get(point->given, "error"));
}

static int by_temperature(const void *one, const void *other)
{
    double a = ((const struct fit_point *)one)->temperature.delta_f,
           b = ((const struct fit_point *)other)->temperature.delta_f;
    return (a > b) - (a < b);
}

static bool agree_on(const json_t *one, const json_t *other, const char *key, const char *otherwise)
{
    return !strcmp(text_at(one, key, otherwise), text_at(other, key, otherwise));
}

static bool is_same_system(const json_t *one, const json_t *other)
{
    return agree_on(one, other, "system", "") && agree_on(one, other, "units", "reduced") &&
           agree_on(one, other, "constant", "pressure") &&
           !json_object_get(one, "densities") == !json_object_get(other, "densities");
}

static bool is_same_run(const struct fit_point *one, const struct fit_point *other)
{
    return one->temperature.delta_f == other->temperature.delta_f &&
           ((json_object_get(one->given, "seed") &&
             json_equal(json_object_get(one->given, "seed"),
                        json_object_get(other->given, "seed"))) ||
            one->free_energy.delta_f == other->free_energy.delta_f ||
            one->density[LIQUID].delta_f == other->density[LIQUID].delta_f);
}

static bool check_pairs(const struct fit_points *points, struct combining *combining)
{
    bool share_seed = false;
    for (const struct fit_point *one = points->point; one < points->point + points->count; one++)
        for (const struct fit_point *other = points->point; other < one; other++) {
            if (!is_same_system(one->given, other->given))
                return refuse_file(combining->problem, one->name, 0,
                                   "This differs from %.100s in more than the temperature. A fit "
                                   "takes one system, at one pressure or one density.",
                                   other->name);
            if (is_same_run(one, other))
                return refuse_file(combining->problem, one->name, 0,
                                   "This has the same samples as %.100s. Give each run once.",
                                   other->name);
            share_seed |= json_equal(json_object_get(one->given, "seed"),
                                     json_object_get(other->given, "seed"));
        }
    if (share_seed)
        COMBINING_WARN(combining, VERDICT_UNCHECKED, "shared_seed",
                       "Some points have the same seed, so their errors may not be independent, as "
                       "the fit takes them to be. Leave the seed out of the scan.");
    return true;
}

bool fit_points_read(struct fit_points *points, struct combining *combining)
{
    const json_t *list = combining_field(combining, "points"), *given, *first_without = nullptr;
    json_t *shown = json_array();
    size_t index;
    *points = (struct fit_points){.point = allocate(json_array_size(list), sizeof *points->point)};
    json_array_foreach (list, index, given) {
        struct fit_point point = point_of(given, index);
        json_array_append_new(shown, point.shown);
        if (has_answer(&point))
            points->point[points->count++] = point;
        else if (!first_without)
            first_without = point.shown;
    }
    figures_add_json(&combining->result, "points", shown, nullptr);
    if (!points->count)
        return problem_set(combining->problem, "/system/points",
                           "No point has an answer with an error.");
    if (first_without)
        COMBINING_WARN(combining, VERDICT_CONVERGED, "left_out",
                       "Points without an answer or an error were left out: %zu in all, the first "
                       "being %.100s.",
                       index - points->count, text_at(first_without, "name", ""));
    points->is_physical = strcmp(text_at(points->point->given, "units", "reduced"), "reduced") != 0;
    qsort(points->point, points->count, sizeof *points->point, by_temperature);
    return check_pairs(points, combining);
}

size_t distinct_temperatures(const struct fit_points *points)
{
    size_t count = points->count > 0;
    for (size_t i = 1; i < points->count; i++)
        count += points->point[i].temperature.delta_f >
                 (1 + 1e-6) * points->point[i - 1].temperature.delta_f;
    return count;
}

void fit_points_use(const struct fit_points *points, struct combining *combining)
{
    const char *first = nullptr;
    size_t weak = 0;
    for (const struct fit_point *one = points->point; one < points->point + points->count; one++) {
        json_object_set_new(one->shown, "used", json_true());
        if (combining_inherit(combining, one->name, one->given) != VERDICT_CONVERGED && !weak++)
            first = one->name;
    }
    if (weak)
        COMBINING_WARN(combining, VERDICT_CONVERGED, "weak_points",
                       "Points that are not converged: %zu in all, the first being %.100s. Their "
                       "own warnings say why. Extend them, or leave them out.",
                       weak, first);
}
