#include "common/job/combination_spec.h"

#include "common/json.h"

const struct range any_energy = {-1e30, 1e30, false}, any_error = {0, 1e30, false};

json_t *combination_names(const struct fields *system, const char *key)
{
    json_t *given = fields_get(system, key), *name;
    if (!given || (json_is_array(given) && !json_array_size(given)))
        return nullptr;
    json_t *names = json_is_array(given) ? json_incref(given) : json_pack("[O]", given);
    size_t index;
    json_array_foreach (names, index, name)
        if (!json_string_length(name))
            fields_refuse(system, key, "%s must be a list of names of files or folders.", key);
    return names;
}

void combination_copy_name(json_t *out, const struct fields *fields, const char *key)
{
    json_t *value = fields_get(fields, key);
    if (json_is_number(value))
        json_object_set_new(out, key, json_sprintf("%.15g", json_number_value(value)));
    else if (value && fields_string(fields, key, MAX_COPIED_NAME_BYTES))
        json_object_set(out, key, value);
}

void combination_copy_number(json_t *out, const struct fields *fields, const char *key,
                             struct range range)
{
    if (fields_get(fields, key))
        json_object_set_new(out, key, json_figure(fields_number(fields, key, range, 0)));
}

void combination_copy_choice(json_t *out, const struct fields *fields, const char *key,
                             const char *const *choices)
{
    if (fields_get(fields, key))
        json_object_set_new(out, key, json_string(choices[fields_choice(fields, key, choices, 0)]));
}

void combination_copy_verdict(json_t *out, const struct fields *fields)
{
    combination_copy_choice(
        out, fields, "verdict",
        (const char *[]){"converged", "unconverged", "inconsistent", "unchecked", nullptr});
}

json_t *combination_list(const struct fields *system, const char *key, size_t most,
                         json_t *(*read)(const struct fields *))
{
    size_t count = json_array_size(fields_array(system, key, most));
    json_t *list = count ? json_array() : nullptr;
    for (size_t i = 0; i < count && !problem_found(system->problem); i++) {
        struct fields entry = fields_entry(system, key, i);
        json_array_append_new(list, read(&entry));
    }
    return list;
}
