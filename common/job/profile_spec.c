/* The fields of a `profile` job. */
#include "common/job/profile_spec.h"

#include "common/job/combination_spec.h"
#include "common/job/work_spec.h"
#include "common/json.h"

#include <stdlib.h>

static const struct range place_range = {-1e15, 1e15, false};

static json_t *read_window(const struct fields *fields)
{
    fields_allow(fields, (const char *[]){"file", "centre", "force_constant", nullptr});
    fields_require(fields, "file", "the name of the file with the window's coordinate");
    fields_require(fields, "centre", "the centre of its bias");
    fields_require(fields, "force_constant", "the k of its bias k (x - centre)^2 / 2");
    const char *file = fields_string(fields, "file", 3 * MAX_FILE_NAME_BYTES);
    double centre = fields_number(fields, "centre", place_range, 0);
    return json_pack("{ss? sf sf}", "file", file, "centre", centre, "force_constant",
                     fields_number(fields, "force_constant", (struct range){0, 1e30, false}, 0));
}

static json_t *read_windows(const struct fields *system)
{
    if (json_is_string(fields_get(system, "windows")))
        return json_incref(fields_get(system, "windows"));
    size_t count = json_array_size(fields_array(system, "windows", MAX_FILES));
    json_t *windows = count ? json_array() : nullptr;
    for (size_t i = 0; i < count; i++) {
        struct fields entry = fields_entry(system, "windows", i);
        json_array_append_new(windows, read_window(&entry));
    }
    return windows;
}

static json_t *read_range(const struct fields *system, double period)
{
    size_t count;
    double *ends = fields_numbers(system, "range", place_range, 2, &count);
    bool rises = count == 2 && ends[1] - ends[0] > 1e-15;
    if (fields_get(system, "range") && !rises)
        fields_refuse(system, "range", "range takes two numbers, the lower first (--range A:B).");
    else if (rises && period && ends[1] - ends[0] > period * 1.001)
        fields_refuse(system, "range", "The range is longer than the period, %g.", period);
    json_t *range = rises ? json_figures(ends, 2) : nullptr;
    free(ends);
    return range;
}

static void check_unit(const struct fields *system)
{
    enum energy_unit unit = fields_choice(system, "unit", energy_unit_names, UNIT_UNSTATED);
    if (!unit)
        fields_refuse(system, "unit",
                      "Give unit (--unit): that of energy in the force constants, such as kJ/mol.");
    else if (unit != UNIT_KT)
        fields_require(system, "temperature",
                       unit == UNIT_REDUCED
                           ? "kT in the unit of the force constants (--temperature)"
                           : "it in kelvin (--temperature)");
}

static json_t *read_profile(const struct fields *system, bool has_files)
{
    if (!has_files)
        fields_refuse(system, "files", "A profile needs its windows' files. Send them.");
    check_unit(system);
    json_t *own = json_object();
    double period = fields_number(system, "period", (struct range){1e-15, 1e15, false}, 0);
    long bins = fields_integer(system, "bins", 2, MAX_BINS, 0);
    json_object_set_new(own, "windows", read_windows(system));
    json_object_set_new(own, "range", read_range(system, period));
    if (bins)
        json_object_set_new(own, "bins", json_integer(bins));
    if (period)
        json_object_set_new(own, "period", json_real(period));
    if (fields_get(system, "zero"))
        json_object_set_new(own, "zero", json_real(fields_number(system, "zero", place_range, 0)));
    return own;
}

const struct combination_syntax profile_syntax = {
    .name = "profile",
    .keys = (const char *const[]){"type", "files", "unit", "temperature", "discard", "column",
                                  "decimal_mark", "skip_other_files", "passed_over", "windows",
                                  "range", "bins", "period", "zero", nullptr},
    .read = read_profile,
};
