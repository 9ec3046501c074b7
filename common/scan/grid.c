#include "common/scan/grid.h"

#include "common/json.h"
#include "common/memory.h"
#include "common/scan/batch.h"
#include "common/spelling.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_SCAN_AXES = 8, MAX_PATH_BYTES = 100 };

bool path_is_within(const char *path, const char *outer, char separator)
{
    size_t length = strlen(outer);
    return !strncmp(path, outer, length) && (!path[length] || path[length] == separator);
}

static bool is_path(const char *path)
{
    size_t length = 0;
    while (isalnum((unsigned char)path[length]) || (path[length] && strchr("_-.", path[length])))
        length++;
    return length && length <= MAX_PATH_BYTES && !path[length] && *path != '.' && *path != '-' &&
           path[length - 1] != '.' && !strstr(path, "..");
}

/* A seed given twice would pass for an independent repeat. */
static void check_values(const struct fields *fields, const char *path, json_t *values)
{
    bool labels =
        strcasestr(path, "name") || strcasestr(path, "tags") || strcasestr(path, "column");
    json_t *seen = json_object(), *value;
    size_t index;
    json_array_foreach (values, index, value) {
        if (!labels && !isnan(json_typed_number(value)))
            json_array_set_new(values, index, json_figure(json_typed_number(value)));
        char *text = json_dumps(json_array_get(values, index), JSON_ENCODE_ANY | JSON_SORT_KEYS);
        if (json_object_get(seen, text))
            fields_refuse(fields, path, "Entry %zu of %s repeats an earlier one. Give each once.",
                          index, path);
        json_object_set(seen, text, json_true());
        free(text);
    }
    json_decref(seen);
}

/* Without the last digits, which hold the rounding of the steps: 0.3, not 0.30000000000000004. */
static double tidy(double value, double scale)
{
    char text[NUMBER_TEXT_SIZE];
    snprintf(text, sizeof text, "%.13g", fabs(value) < 1e-13 * scale ? 0 : value);
    return value == floor(value) ? value : strtod(text, NULL);
}

/* The values of {"from", "to", and "step" or "count"}. */
static json_t *expand_range(const struct fields *range)
{
    static const struct range any = {-1e300, 1e300, false}, positive = {0, 1e300, true};
    fields_allow(range, (const char *[]){"from", "to", "step", "count", "spacing", NULL});
    fields_require(range, "from", "the range's first value");
    fields_require(range, "to", "the range's last value");
    bool logarithmic = fields_choice(range, "spacing", (const char *[]){"linear", "log", NULL}, 0);
    double from = fields_number(range, "from", logarithmic ? positive : any, 1);
    double to = fields_number(range, "to", logarithmic ? positive : any, 1);
    double step = copysign(fields_number(range, "step", any, 0), to - from);
    double count = fields_integer(range, "count", 2, MAX_BATCH_JOBS, 0);
    if (!step == !count || (logarithmic && step))
        fields_refuse(
            range, NULL,
            "A range needs either a step other than 0 or a count, and with log spacing a count.");
    else if (step)
        count = floor((to - from) / step + 1e-9) + 1;
    else
        step = (logarithmic ? log(to) - log(from) : to - from) / (count - 1);
    if (count > MAX_BATCH_JOBS)
        fields_refuse(range, "step", "This range has %.15g values; the limit is %d.", count,
                      MAX_BATCH_JOBS);
    json_t *values = json_array();
    for (int i = 0; i < count && !problem_found(range->problem); i++)
        json_array_append_new(values, json_figure(logarithmic ? tidy(exp(log(from) + i * step), 0)
                                                              : tidy(from + i * step, fabs(step))));
    return values;
}

static void check_axis(const struct fields *fields, const char *path)
{
    if (!is_path(path))
        fields_refuse(fields, path,
                      "\"%.60s\" is no path. Join the names of fields with dots, as in "
                      "\"system.density\".",
                      path);
    const char *other;
    json_t *values;
    json_object_foreach (fields->object, other, values)
        if (other != path && (path_is_within(path, other, '.') || spelled_alike(path, other)))
            fields_refuse(fields, path, "%s is part of %s, which is varied too.", path, other);
    if (json_is_object(fields_get(fields, path)) && !problem_found(fields->problem)) {
        struct fields range = fields_child(fields, path);
        json_object_set_new(fields->object, path, expand_range(&range));
    }
    values = fields_array(fields, path, MAX_BATCH_JOBS);
    if (!json_array_size(values))
        fields_refuse(fields, path, "%.60s needs a range, or an array of at least one value.",
                      path);
    check_values(fields, path, values);
}

long grid_check(json_t *vary, struct problem *problem)
{
    struct fields fields = fields_open(vary, "/vary", problem);
    if (json_object_size(vary) < 1 || json_object_size(vary) > MAX_SCAN_AXES) {
        fields_refuse(&fields, NULL,
                      "vary needs from 1 to %d fields, such as {\"system.density\": [0.7, 0.8]}.",
                      MAX_SCAN_AXES);
        return 0;
    }
    fields_get(&fields, "seed"); /* gives it the name by which repeats are found */
    double points = 1;
    const char *path;
    json_t *values;
    json_object_foreach (vary, path, values) {
        check_axis(&fields, path);
        points *= json_array_size(json_object_get(vary, path));
    }
    if (points > MAX_BATCH_JOBS)
        fields_refuse(&fields, NULL, "This scan has %.15g combinations; the limit is %d.", points,
                      MAX_BATCH_JOBS);
    return problem_found(problem) ? 0 : (long)points;
}

long grid_stride(json_t *vary, const char *path)
{
    long stride = 1;
    const char *other;
    json_t *values;
    json_object_foreach (vary, other, values)
        stride = strcmp(other, path) ? stride * (long)json_array_size(values) : 1;
    return stride;
}

long grid_index(json_t *vary, long point, const char *path)
{
    long size = (long)json_array_size(json_object_get(vary, path));
    return size ? point / grid_stride(vary, path) % size : 0;
}

json_t *grid_values(json_t *vary, long point)
{
    json_t *chosen = json_object(), *values;
    const char *path;
    json_object_foreach (vary, path, values)
        json_object_set(chosen, path, json_array_get(values, grid_index(vary, point, path)));
    return chosen;
}

static bool is_index(const json_t *parent, const char *name)
{
    return json_is_array(parent) && !name[strspn(name, "0123456789")];
}

/* Also one that the job spells in another way, which then takes this name. */
static json_t *find_member(json_t *parent, const char *name)
{
    struct fields fields = {.object = parent};
    return is_index(parent, name) ? json_array_get(parent, strtoul(name, NULL, 10))
                                  : fields_get(&fields, name);
}

static bool put_member(json_t *parent, const char *name, json_t *value)
{
    if (is_index(parent, name))
        return json_array_set_new(parent, strtoul(name, NULL, 10), value) == 0;
    if (find_member(parent, name))
        json_object_del(parent, name);
    return json_object_set_new(parent, name, value) == 0;
}

/* Steps into a member, spelling it out as an object if it is absent or a bare type's name. */
static json_t *enter_member(json_t *parent, const char *name)
{
    json_t *member = find_member(parent, name);
    if (member && !json_is_null(member) && !json_is_string(member))
        return member;
    member = json_pack("{sO*}", "type", json_is_string(member) ? member : NULL);
    return put_member(parent, name, member) ? member : NULL;
}

static bool put_at(json_t *job, const char *path, const json_t *value)
{
    char names[MAX_PATH_BYTES + 1], *rest = names;
    snprintf(names, sizeof names, "%s", path);
    const char *name = strsep(&rest, ".");
    for (; rest; name = strsep(&rest, "."))
        job = enter_member(job, name);
    return put_member(job, name, json_deep_copy(value));
}

/* Steals `chosen`, an object from paths to their values. */
static json_t *job_with(json_t *chosen, const json_t *job, struct problem *problem)
{
    json_t *copy = json_deep_copy(job), *value;
    struct fields fields = fields_open(chosen, "/vary", problem);
    const char *path;
    json_object_foreach (chosen, path, value)
        if (!put_at(copy, path, value))
            fields_refuse(&fields, path, "The job has no place for %s.", path);
    json_decref(chosen);
    if (!problem_found(problem))
        return copy;
    json_decref(copy);
    return NULL;
}

json_t *grid_job(json_t *vary, long point, const json_t *job, struct problem *problem)
{
    return job_with(grid_values(vary, point), job, problem);
}

json_t *grid_shared_job(json_t *vary, const json_t *job, struct problem *problem)
{
    json_t *blanks = json_object(), *values;
    const char *path;
    json_object_foreach (vary, path, values)
        json_object_set_new(blanks, path, json_null());
    return job_with(blanks, job, problem);
}

/* As in "system.density = 0.7 and seed = 1". A long value is cut short. */
static void describe_values(struct buffer *out, json_t *chosen)
{
    enum { LONGEST = 40 };
    const char *path;
    json_t *value;
    json_object_foreach (chosen, path, value) {
        char *text = json_to_text(value);
        buffer_printf(out, "%s%s = %.*s%s", out->size ? " and " : "", path, LONGEST, text,
                      strlen(text) > LONGEST ? "…" : "");
        free(text);
    }
}

void grid_explain(json_t *vary, long point, struct problem *problem)
{
    struct problem explained = {0};
    struct buffer where = {0};
    json_t *chosen = grid_values(vary, point), *value;
    describe_values(&where, chosen);
    char *detail = format_text("%s (In the job with %s.)", problem->detail, where.data);
    const char *path;
    json_object_foreach (chosen, path, value) {
        char *in_job = format_text("/job/%s", path);
        for (char *dot = in_job; (dot = strchr(dot, '.'));)
            *dot = '/';
        if (path_is_within(problem->pointer, in_job, '/')) {
            char *pointer = format_text("/vary/%s/%ld%s", path, grid_index(vary, point, path),
                                        problem->pointer + strlen(in_job));
            problem_set(&explained, pointer, "%s", detail);
            free(pointer);
        }
        free(in_job);
    }
    problem_set(&explained, problem->pointer, "%s", detail);
    *problem = explained;
    free(detail);
    json_decref(chosen);
    buffer_free(&where);
}
