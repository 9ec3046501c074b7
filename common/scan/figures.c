/* Finds a result's figures by their errors, so that a new kind of result needs no change here. */
#include "common/scan/table.h"

#include "common/memory.h"
#include "common/scan/grid.h"

#include <stdlib.h>
#include <string.h>

/* Members that are no figure of the job as a whole. */
static const char *const passed_over[] = {"job",    "plots",       "estimates", "stages",
                                          "inputs", "mbar.states", "ti.states"};

const char figures_of_whole_phases[] =
    "coexistence.temperature,coexistence.pressure,coexistence.densities,coexistence.mass_densities,"
    "coexistence.latent_heat,phase.free_energy,phase.chemical_potential,"
    "phase.excess_chemical_potential,phase.density,phase.mass_density,phase.pressure";

struct search {
    json_t *found;
    const char *wanted;
};

static bool is_wanted(const char *path, const char *wanted)
{
    char *list = format_text("%s", wanted), *rest = list;
    bool listed = false;
    while (rest && !listed) {
        const char *name = strsep(&rest, ",");
        listed = !strcmp(name, "all") || path_is_within(path, name, '.');
    }
    free(list);
    return listed;
}

static void add_figure(struct search *search, const char *path, json_t *value, json_t *error)
{
    if (json_is_number(value) && is_wanted(path, search->wanted))
        json_object_set_new(search->found, path,
                            json_pack("{sO sO?}", "value", value, "error", error));
}

/* `error` is the value's twin, or NULL. */
static void visit(struct search *search, const char *path, json_t *value, json_t *error)
{
    for (size_t i = 0; i < COUNT_OF(passed_over); i++)
        if (!strcmp(path, passed_over[i]))
            return;
    if (error || !strcmp(path, "exact"))
        add_figure(search, path, value, error);
    if (*path)
        add_figure(search, path, json_object_get(value, "delta_f"),
                   json_object_get(value, "error"));
    size_t index;
    const char *key;
    json_t *member;
    json_array_foreach (value, index, member) {
        char *inner = format_text("%s.%zu", path, index);
        visit(search, inner, member, json_array_get(error, index));
        free(inner);
    }
    json_object_foreach (value, key, member) {
        char *inner = format_text("%s%s%s", path, *path ? "." : "", key);
        char *twin = format_text("%s_error", key);
        visit(search, inner, member, json_object_get(value, twin));
        free(twin);
        free(inner);
    }
}

json_t *scan_figures(json_t *result, const char *wanted)
{
    struct search search = {json_object(), wanted};
    visit(&search, "", result, NULL);
    return search.found;
}

json_t *scan_figure_names(const json_t *rows)
{
    json_t *names = json_object();
    for (size_t i = 0; i < json_array_size(rows); i++)
        json_object_update_missing(names, json_object_get(json_array_get(rows, i), "figures"));
    return names;
}
