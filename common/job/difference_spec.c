/* The fields of a `difference` job. */
#include "common/job/combination_spec.h"
#include "common/json.h"

#include <stdlib.h>

static json_t *read_numbers(const struct fields *fields, const char *key, struct range range,
                            size_t wanted, const char *meaning)
{
    size_t count;
    fields_require(fields, key, meaning);
    double *numbers = fields_numbers(fields, key, range, wanted, &count);
    if (count != wanted)
        fields_refuse(fields, key, "%s takes %zu numbers: %s.", key, wanted, meaning);
    json_t *list = json_figures(numbers, count);
    free(numbers);
    return list;
}

static json_t *read_boresch(const struct fields *system)
{
    static const char *const units[] = {"kJ/mol nm", "kcal/mol angstrom", nullptr};
    static const char *const directions[] = {"auto", "binding", "unbinding", nullptr};
    const struct range positive = {1e-9, 1e12, false};
    if (!fields_get(system, "boresch"))
        return nullptr;
    struct fields fields = fields_child(system, "boresch");
    fields_allow(&fields, (const char *[]){"distance", "angles", "force_constants", "units",
                                           "direction", nullptr});
    fields_require(&fields, "distance", "the length of the restraint's bond");
    double distance = fields_number(&fields, "distance", positive, 0);
    json_t *angles = read_numbers(&fields, "angles", (struct range){0.01, 179.99, false}, 2,
                                  "the two restrained angles, in degrees");
    json_t *constants = read_numbers(&fields, "force_constants", positive, 6,
                                     "those of the distance, two angles and three dihedrals");
    return json_pack("{sf so so ss ss}", "distance", distance, "angles", angles, "force_constants",
                     constants, "units", units[fields_choice(&fields, "units", units, 0)],
                     "direction", directions[fields_choice(&fields, "direction", directions, 0)]);
}

static json_t *read_difference(const struct fields *system, bool has_files)
{
    if (!has_files)
        fields_refuse(system, "files", "A difference needs the files of its two legs. Send them.");
    json_t *minus = combination_names(system, "minus");
    return json_pack("{so* so*}", "minus", minus, "boresch", read_boresch(system));
}

const struct combination_syntax difference_syntax = {
    .name = "difference",
    .keys = (const char *const[]){WORK_FILE_KEYS, "minus", "boresch", nullptr},
    .read = read_difference,
};
