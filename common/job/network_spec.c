#include "common/job/network_spec.h"

#include "common/job/combination_spec.h"
#include "common/job/work_spec.h"
#include "common/json.h"

#include <math.h>

void network_edge_take_result(json_t *edge, const json_t *result)
{
    json_object_set_new(edge, "value", json_figure(json_figure_at(result, "delta_f")));
    json_object_set_new(edge, "error", json_figure(json_figure_at(result, "error")));
    json_object_set_new(edge, "unit", json_string("kT"));
    json_object_set(edge, "verdict", json_object_get(result, "verdict"));
    json_object_set(edge, "temperature", json_object_get(result, "temperature"));
}

static void copy_energy(json_t *out, const struct fields *fields)
{
    combination_copy_number(out, fields, "value", any_energy);
    combination_copy_number(out, fields, "error", any_error);
    combination_copy_choice(out, fields, "unit", energy_unit_names);
}

static json_t *read_edge(const struct fields *fields)
{
    static const char *const names[] = {"from", "to", "name", "leg", "job", nullptr};
    fields_allow(fields, (const char *[]){"from", "to", "name", "leg", "job", "value", "error",
                                          "unit", "temperature", "verdict", nullptr});
    json_t *edge = json_object();
    for (const char *const *key = names; *key; key++)
        combination_copy_name(edge, fields, *key);
    copy_energy(edge, fields);
    combination_copy_number(edge, fields, "temperature", (struct range){1e-9, 1e9, false});
    combination_copy_verdict(edge, fields);
    /* A result without an answer still has a verdict. */
    if (!fields_get(fields, "verdict"))
        fields_require(fields, "value",
                       fields_get(fields, "job")
                           ? "this job to the daemon, which alone can look up a stored job"
                           : "the free energy of to, less that of from");
    if (!fields_get(fields, "name") || fields_get(fields, "from") || fields_get(fields, "to")) {
        fields_require(fields, "from", "the ligand that the edge starts from");
        fields_require(fields, "to", "the ligand that the edge leads to");
    }
    return edge;
}

static json_t *read_measurement(const struct fields *fields)
{
    fields_allow(fields, (const char *[]){"name", "value", "error", "unit", nullptr});
    fields_require(fields, "name", "the ligand's name");
    fields_require(fields, "value", "its measured free energy");
    json_t *measurement = json_object();
    combination_copy_name(measurement, fields, "name");
    copy_energy(measurement, fields);
    return measurement;
}

static json_t *read_network(const struct fields *system, bool has_files)
{
    json_t *own = json_object();
    json_object_set_new(own, "edges", combination_list(system, "edges", MAX_EDGES, read_edge));
    if (!has_files && !json_object_get(own, "edges"))
        fields_refuse(system, "edges", "There are no edges. Give them as a list, or send files.");
    if (json_is_string(fields_get(system, "experiment")))
        json_object_set(own, "experiment", fields_get(system, "experiment"));
    else
        json_object_set_new(own, "experiment",
                            combination_list(system, "experiment", MAX_EDGES, read_measurement));
    combination_copy_name(own, system, "reference");
    combination_copy_number(own, system, "reference_value", any_energy);
    if (fields_get(system, "reference_value"))
        fields_require(system, "reference", "the ligand that has the reference_value");
    combination_copy_number(own, system, "min_error", (struct range){1e-30, 1e30, false});
    combination_copy_choice(own, system, "output_unit", energy_unit_names);
    return own;
}

const struct combination_syntax network_syntax = {
    .name = "network",
    .keys = (const char *const[]){WORK_FILE_KEYS, "edges", "experiment", "reference",
                                  "reference_value", "min_error", "output_unit", nullptr},
    .many_files = true,
    .read = read_network,
};
