#include "common/job/combination_spec.h"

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
