#include "common/job/work_spec.h"

#include "common/job/limits.h"
#include "common/job/quantity.h"
#include "common/json.h"
#include "common/memory.h"
#include "common/texts.h"

#include <math.h>
#include <stdlib.h>
#include <strings.h>

const char *const energy_unit_names[] = {"auto",    "kT",    "kJ/mol",  "kcal/mol", "eV",
                                         "reduced", "J/mol", "cal/mol", "meV",      "hartree",
                                         "Ry",      "J",     "zJ",      "pN nm",    NULL};
const char *const reverse_sign_names[] = {"auto", "own", "forward", NULL};
const char *const decimal_mark_names[] = {"auto", "point", "comma", NULL};
static const char *const combine_names[] = {"auto", "repeats", "legs", NULL};
static const char *const column_keys[] = {"forward_column", "reverse_column"};

enum { MAX_COLUMN_NAME_BYTES = 200, MAX_COLUMN_NUMBER = 1000 };

double work_value(const json_t *value)
{
    if (!isnan(json_typed_number(value)))
        return json_typed_number(value);
    const char *text = json_is_string(value) ? json_string_value(value) : "";
    double sign = *text == '-' ? -1 : 1;
    text += *text == '-' || *text == '+';
    return !strcasecmp(text, "inf") || !strcasecmp(text, "infinity") ? sign * INFINITY : NAN;
}

static json_t *read_values(const struct fields *fields, const char *key, double sign)
{
    size_t index;
    json_t *value, *values = fields_array(fields, key, MAX_INLINE_WORK);
    json_array_foreach (values, index, value) {
        double work = sign * work_value(value);
        if (work >= LEAST_WORK)
            continue;
        if (isnan(work))
            fields_refuse_entry(
                fields, key, index,
                "A work value must be a number or \"inf\". NaN usually means that the "
                "simulation broke down: find the cause, or remove the sample.");
        else
            fields_refuse_entry(
                fields, key, index,
                "In its own sign this work is minus infinity, which no sample of a state "
                "can have. Check the value and reverse_sign.");
        break;
    }
    return json_array_size(values) ? json_incref(values) : NULL;
}

static json_t *read_files(const struct fields *fields, bool many)
{
    size_t index;
    long total = 0;
    json_t *entry, *given = fields_array(fields, "files", many ? MAX_LISTED_FILES : MAX_FILES);
    json_t *files = json_array_size(given) ? json_array() : NULL;
    json_array_foreach (given, index, entry) {
        struct fields file = fields_entry(fields, "files", index);
        fields_allow(&file, (const char *[]){"name", "bytes", NULL});
        fields_require(&file, "name", "the file's name");
        /* A byte that is not UTF-8 has become a character of three. */
        const char *name = fields_string(&file, "name", 3 * MAX_FILE_NAME_BYTES);
        if (json_number_value(fields_get(&file, "bytes")) > MAX_FILE_BYTES)
            fields_refuse(&file, NULL, "%.200s is larger than the limit of %ld GiB a file.",
                          name ? name : "The file", MAX_FILE_BYTES >> 30);
        long bytes = fields_integer(&file, "bytes", 0, MAX_FILE_BYTES, 0);
        total += bytes;
        json_array_append_new(files,
                              json_pack("{ss? sI}", "name", name, "bytes", (json_int_t)bytes));
    }
    if (total > MAX_BYTES_OF_ALL_FILES && !many)
        fields_refuse(fields, "files", "Together the files are larger than the limit of %ld GiB.",
                      MAX_BYTES_OF_ALL_FILES >> 30);
    return files;
}

static json_t *read_passed_over(const struct fields *fields)
{
    size_t index;
    json_t *name, *names = fields_array(fields, "passed_over", MAX_LISTED_FILES);
    json_array_foreach (names, index, name)
        if (!json_is_string(name))
            fields_refuse(fields, "passed_over", "passed_over must be a list of file names.");
    return json_array_size(names) ? json_incref(names) : NULL;
}

static json_t *read_column(const struct fields *fields, const char *key)
{
    json_t *value = fields_get(fields, key);
    if (!json_is_string(value))
        return value ? json_integer(fields_integer(fields, key, 1, MAX_COLUMN_NUMBER, 1)) : NULL;
    fields_string(fields, key, MAX_COLUMN_NAME_BYTES);
    return json_incref(value);
}

static void settle_inline_work(struct work_spec *work, const struct fields *fields)
{
    if (!work->values[FORWARD] && !work->values[REVERSE])
        fields_refuse(fields, "forward",
                      "There are no work values. Give forward, reverse or both, or send files.");
    const char *const for_files[] = {"column", "forward_column", "reverse_column", "decimal_mark"};
    for (size_t i = 0; i < COUNT_OF(for_files); i++)
        if (fields_get(fields, for_files[i]))
            fields_refuse(fields, for_files[i], "%s is for files. Leave it out.", for_files[i]);
    if (work->combine)
        fields_refuse(fields, "combine", "combine is for files. Leave it out.");
    work->unit = work->unit ? work->unit : UNIT_KT;
    work->reverse_sign = work->reverse_sign ? work->reverse_sign : SIGN_OWN;
    if (work->unit != UNIT_KT)
        fields_require(fields, "temperature",
                       work->unit == UNIT_REDUCED ? "kT in the unit of the work" : "it in kelvin");
}

double work_temperature_read(const struct fields *fields, enum energy_unit unit)
{
    struct scales scales = {.units = unit == UNIT_REDUCED ? UNITS_REDUCED : UNITS_ANGSTROM_KELVIN};
    return fields_quantity(fields, "temperature", DIMENSION_TEMPERATURE, &scales,
                           (struct range){1e-9, 1e9, false}, 0);
}

static const struct combination_syntax *combination_of(const struct fields *system)
{
#define SYNTAX(name) &name##_syntax,
    static const struct combination_syntax *const syntaxes[] = {COMBINATION_TYPES(SYNTAX)};
#undef SYNTAX
    for (size_t i = 0; i < COUNT_OF(syntaxes); i++)
        if (fields_is_word(system, "type", syntaxes[i]->name))
            return syntaxes[i];
    return nullptr;
}

bool work_type_is_named(const struct fields *system)
{
    return fields_is_word(system, "type", "work") || combination_of(system);
}

void work_spec_read(struct work_spec *work, const struct fields *system)
{
    static const char *const keys[] = {WORK_FILE_KEYS, "forward", "reverse", nullptr};
    const struct combination_syntax *combination = work->combination = combination_of(system);
    fields_allow(system, combination ? combination->keys : keys);
    work->unit = fields_choice(system, "unit", energy_unit_names, UNIT_UNSTATED);
    work->temperature = work_temperature_read(system, work->unit);
    work->reverse_sign = fields_choice(system, "reverse_sign", reverse_sign_names, SIGN_UNSTATED);
    work->decimal_mark = fields_choice(system, "decimal_mark", decimal_mark_names, MARK_UNSTATED);
    work->discard = fields_is_word(system, "discard", "auto")
                        ? NAN
                        : fields_number(system, "discard", (struct range){0, 0.9, false}, 0);
    work->combine = fields_choice(system, "combine", combine_names, COMBINE_UNSTATED);
    work->skip_other_files = fields_boolean(system, "skip_other_files", false);
    work->files = read_files(system, combination && combination->many_files);
    work->passed_over = read_passed_over(system);
    work->column = read_column(system, "column");
    for (int d = 0; d < DIRECTIONS; d++) {
        bool negated = d == REVERSE && work->reverse_sign == SIGN_FORWARD;
        work->values[d] = read_values(system, direction_names[d], negated ? -1 : 1);
        work->column_of[d] = read_column(system, column_keys[d]);
        if (work->values[d] && work->files)
            fields_refuse(system, direction_names[d], "Give work values or files, not both.");
        if (work->column_of[d] && work->column)
            fields_refuse(system, column_keys[d], "Give column or %s, not both.", column_keys[d]);
    }
    if (combination)
        work->own = combination->read(system, work->files);
    else if (!work->files)
        settle_inline_work(work, system);
}

static json_t *shared_fields_to_json(const struct work_spec *work)
{
    return json_pack("{ss ss so* ss so sO* sO* sO* ss* ss* so* sO* sO* sO* sO*}", "type", "work",
                     "unit", energy_unit_names[work->unit], "temperature",
                     work->temperature ? json_real(work->temperature) : NULL, "reverse_sign",
                     reverse_sign_names[work->reverse_sign], "discard",
                     isnan(work->discard) ? json_string("auto") : json_real(work->discard),
                     "column", work->column, column_keys[FORWARD], work->column_of[FORWARD],
                     column_keys[REVERSE], work->column_of[REVERSE], "decimal_mark",
                     work->files ? decimal_mark_names[work->decimal_mark] : NULL, "combine",
                     work->combine ? combine_names[work->combine] : NULL, "skip_other_files",
                     work->skip_other_files ? json_true() : NULL, "passed_over", work->passed_over,
                     "files", work->files, "forward", work->values[FORWARD], "reverse",
                     work->values[REVERSE]);
}

json_t *work_spec_to_json(const struct work_spec *work)
{
    json_t *out = shared_fields_to_json(work), *value;
    if (!work->combination)
        return out;
    const char *key;
    void *next;
    json_object_foreach_safe(out, next, key, value)
    {
        if (index_of(key, work->combination->keys) < 0)
            json_object_del(out, key);
    }
    json_object_set_new(out, "type", json_string(work->combination->name));
    json_object_update(out, work->own);
    return out;
}

void work_spec_free(struct work_spec *work)
{
    json_decref(work->own);
    json_decref(work->files);
    json_decref(work->passed_over);
    json_decref(work->column);
    for (int d = 0; d < DIRECTIONS; d++) {
        json_decref(work->values[d]);
        json_decref(work->column_of[d]);
    }
    *work = (struct work_spec){0};
}

struct job_file work_spec_file(const struct work_spec *work, size_t index)
{
    const json_t *file = json_array_get(work->files, index);
    return (struct job_file){json_string_value(json_object_get(file, "name")),
                             json_integer_value(json_object_get(file, "bytes"))};
}
