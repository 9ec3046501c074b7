#include "common/job/fit_spec.h"

#include "common/job/combination_spec.h"
#include "common/job/quantity.h"
#include "common/json.h"
#include "common/memory.h"
#include "common/texts.h"

#include <math.h>
#include <stdlib.h>
#include <zlib.h>

static const char *const constant_names[] = {"pressure", "volume", nullptr};

/* With a tail correction, the cut-off is no part of the model. */
static void forget_corrected_cutoffs(json_t *value)
{
    const char *key;
    json_t *member;
    if (json_is_true(json_object_get(value, "tail_correction")))
        json_object_del(value, "cutoff");
    json_object_foreach (value, key, member)
        forget_corrected_cutoffs(member);
}

/* A checksum of the system, without its state and the defaults that follow from that. */
static json_t *checksum_of(const json_t *system, bool coexists)
{
    json_t *rest = json_deep_copy(system), *fluid = json_object_get(rest, "fluid");
    if (json_array_size(fluid) <= 1 && (coexists || json_object_get(rest, "pressure"))) {
        json_object_del(rest, "particles");
        json_object_del(json_array_get(fluid, 0), "count");
    }
    json_object_del(rest, "temperature");
    json_object_del(rest, "start");
    json_object_del(rest, "between");
    if (coexists)
        json_object_del(rest, "pressure");
    forget_corrected_cutoffs(rest);
    char *text = json_to_text(rest);
    json_t *sum = json_sprintf("%08lx", crc32_z(0, (const Bytef *)text, strlen(text)));
    free(text);
    json_decref(rest);
    return sum;
}

static bool has_phase(const json_t *system, const char *name)
{
    size_t index;
    const json_t *phase;
    json_array_foreach (json_object_get(system, "between"), index, phase)
        if (json_is_string(phase) && !strcmp(json_string_value(phase), name))
            return true;
    return false;
}

static void copy_keys(json_t *to, const json_t *from, const char *const *keys)
{
    for (; *keys; keys++)
        if (!json_is_null(json_object_get(from, *keys)))
            json_object_set(to, *keys, json_object_get(from, *keys));
}

bool fit_point_take_result(json_t *point, const json_t *result)
{
    static const char *const of_files[] = {"work", "difference", nullptr};
    static const char *const at_origin[] = {"chemical_potential", "cavity", "solute_change",
                                            nullptr};
    const json_t *job = json_object_get(result, "job"), *system = json_object_get(job, "system");
    const char *type = json_string_value(json_object_get(system, "type"));
    bool coexists = has_phase(system, "liquid") && has_phase(system, "vapour");
    bool simulated = coexists || (type && index_of(type, at_origin) >= 0);
    if (!simulated && !(type && index_of(type, of_files) >= 0))
        return false;
    copy_keys(point, system, (const char *[]){"temperature", nullptr});
    copy_keys(point, result, (const char *[]){"temperature", "verdict", nullptr});
    if (coexists)
        copy_keys(point, json_object_get(result, "coexistence"),
                  (const char *[]){"temperature", "temperature_error", "pressure", "pressure_error",
                                   "densities", "densities_error", "mass_densities", nullptr});
    else
        copy_keys(point, result, (const char *[]){"delta_f", "error", nullptr});
    bool physical = json_object_get(result, "temperature");
    json_object_set_new(point, "units", json_string(units_names[physical]));
    if (!simulated)
        return true;
    copy_keys(point, job, (const char *[]){"units", "seed", nullptr});
    json_object_set_new(point, "system", checksum_of(system, coexists));
    if (!coexists)
        json_object_set_new(point, "constant",
                            json_string(constant_names[!json_object_get(system, "pressure")]));
    return true;
}

static void copy_pair(json_t *out, const struct fields *fields, const char *key, struct range range)
{
    size_t count;
    double *numbers = fields_numbers(fields, key, range, 2, &count);
    if (count == 2)
        json_object_set_new(out, key, json_figures(numbers, count));
    else if (fields_get(fields, key))
        fields_refuse(fields, key, "%s must be two numbers, for the liquid and the vapour.", key);
    free(numbers);
}

static void require_figures(const struct fields *fields)
{
    if (fields_get(fields, "densities")) {
        fields_require(fields, "densities_error", "the errors of the densities");
        fields_require(fields, "pressure", "the vapour pressure");
    } else {
        fields_require(fields, "delta_f",
                       fields_get(fields, "job")
                           ? "this job to the daemon, which alone can look up a stored job"
                           : "the free energy in kT, or densities");
    }
    fields_require(fields, "temperature", "the point's temperature");
}

static json_t *read_point(const struct fields *fields)
{
    static const struct range positive = {1e-30, 1e30, false};
    fields_allow(fields,
                 (const char *[]){"job", "name", "units", "temperature", "temperature_error",
                                  "delta_f", "error", "constant", "pressure", "pressure_error",
                                  "densities", "densities_error", "mass_densities", "verdict",
                                  "seed", "system", nullptr});
    json_t *point = json_object();
    for (const char *const *key = (const char *[]){"job", "name", "system", nullptr}; *key; key++)
        combination_copy_name(point, fields, *key);
    combination_copy_choice(point, fields, "units", units_names);
    combination_copy_choice(point, fields, "constant", constant_names);
    combination_copy_verdict(point, fields);
    combination_copy_number(point, fields, "temperature", positive);
    combination_copy_number(point, fields, "pressure", positive);
    combination_copy_number(point, fields, "delta_f", any_energy);
    for (const char *const *key =
             (const char *[]){"error", "temperature_error", "pressure_error", "seed", nullptr};
         *key; key++)
        combination_copy_number(point, fields, *key, any_error);
    copy_pair(point, fields, "densities", positive);
    copy_pair(point, fields, "mass_densities", positive);
    copy_pair(point, fields, "densities_error", any_error);
    /* A result without an answer still has a verdict. */
    if (!fields_get(fields, "verdict") || fields_get(fields, "densities") ||
        fields_get(fields, "delta_f"))
        require_figures(fields);
    return point;
}

static json_t *read_fit(const struct fields *system, bool has_files)
{
    json_t *own = json_object(),
           *points = combination_list(system, "points", MAX_FIT_POINTS, read_point);
    json_object_set_new(own, "points", points);
    if (fields_get(system, "scan"))
        fields_refuse(system, "scan",
                      "Send this job to the daemon, which alone can look up a stored scan.");
    if (has_files)
        fields_refuse(system, "points", "A fit takes no files. Give its results as points.");
    fields_require(system, "points", "the results at each temperature, or a stored scan");
    struct fields first = fields_open(json_array_get(points, 0), "", system->problem);
    struct scales scales = {.units = fields_choice(&first, "units", units_names, UNITS_REDUCED)};
    if (fields_get(system, "at"))
        json_object_set_new(own, "at",
                            json_figure(fields_quantity(system, "at", DIMENSION_TEMPERATURE,
                                                        &scales, positive_range, 0)));
    return own;
}

const struct combination_syntax fit_syntax = {
    .name = "fit",
    .keys = (const char *const[]){"type", "points", "scan", "at", nullptr},
    .read = read_fit,
};
