#include "worker/cli/work_files.h"

#include "common/job/work_spec.h"
#include "common/json.h"
#include "common/memory.h"
#include "common/texts.h"
#include "worker/formats/boresch_top.h"

#include <stdlib.h>
#include <unistd.h>

json_t *option_list(const char *value, const char *separators)
{
    json_t *list = json_array();
    char *copy = format_text("%s", value), *rest = copy;
    for (const char *item; (item = strtok_r(rest, separators, &rest));)
        json_array_append_new(list, argument_to_json(item));
    free(copy);
    return list;
}

static json_t *boresch_from_list(const char *value, struct problem *problem)
{
    json_t *list = option_list(value, ", "), *restraints = nullptr;
    if (json_array_size(list) == 9) {
        restraints =
            json_pack("{sO s[OO] sO}", "distance", json_array_get(list, 0), "angles",
                      json_array_get(list, 1), json_array_get(list, 2), "force_constants", list);
        for (int taken = 0; taken < 3; taken++)
            json_array_remove(list, 0);
    } else {
        problem_set(problem, "",
                    "--boresch takes a GROMACS topology, or nine numbers between commas: the "
                    "distance, the two angles, and the force constants of those three and of the "
                    "three dihedrals. \"%.100s\" is neither.",
                    value);
    }
    json_decref(list);
    return restraints;
}

static json_t *boresch_from_file(const char *path, const struct arguments *arguments,
                                 struct problem *problem)
{
    if (argument(arguments, "boresch-units"))
        refuse_file(problem, path, 0, "A topology has GROMACS's units. Leave out --boresch-units.");
    struct local_file file;
    json_t *restraints = boresch_read_topology(local_source(&file, path, path), problem);
    local_close(&file);
    return restraints;
}

static void add_boresch(json_t *system, const struct arguments *arguments, struct problem *problem)
{
    const char *value = argument(arguments, "boresch");
    const char *units = argument(arguments, "boresch-units");
    const char *direction = argument(arguments, "boresch-direction");
    if (!value) {
        if (units || direction)
            problem_set(problem, "", "--boresch-units and --boresch-direction need --boresch.");
        return;
    }
    json_t *restraints = access(value, F_OK) ? boresch_from_list(value, problem)
                                             : boresch_from_file(value, arguments, problem);
    if (units)
        json_object_set_new(restraints, "units", json_lossy_string(units));
    if (direction)
        json_object_set_new(restraints, "direction", json_lossy_string(direction));
    json_object_set_new(system, "boresch", restraints);
}

/* A file in both legs, as in `ligand/ --minus ligand/solvent/`, belongs to the second. */
static void drop_earlier_copies(struct paths *paths, size_t first_subtracted)
{
    size_t kept = 0;
    for (size_t f = 0; f < paths->count; f++) {
        bool copied = false;
        for (size_t other = first_subtracted; f < first_subtracted && other < paths->count; other++)
            copied |= !strcmp(paths->path[f], paths->path[other]);
        if (copied)
            free(paths->path[f]);
        else
            paths->path[kept++] = paths->path[f];
    }
    paths->count = kept;
}

/* An operand stands for its files in `minus` if it starts their names. */
static bool add_subtracted(struct paths *paths, json_t *system, const struct arguments *arguments,
                           struct problem *problem)
{
    json_t *minus = json_array();
    size_t first_subtracted = paths->count;
    json_object_set_new(system, "minus", minus);
    for (char **operand = arguments->minus; operand < arguments->minus + arguments->minus_count;
         operand++) {
        size_t first = paths->count;
        if (!paths_add(paths, operand, 1, problem))
            return false;
        bool stands_for_all = true;
        for (size_t f = first; f < paths->count; f++)
            stands_for_all &= starts_with(path_in_job(paths->path[f]), *operand);
        for (size_t f = first; f < (stands_for_all ? first + 1 : paths->count); f++)
            json_array_append_new(
                minus, json_lossy_string(stands_for_all ? *operand : path_in_job(paths->path[f])));
    }
    drop_earlier_copies(paths, first_subtracted);
    return true;
}

bool work_files_collect(struct paths *paths, json_t *system, char *const *operands, size_t count,
                        const struct arguments *arguments, struct problem *problem)
{
    if (!paths_collect(paths, operands, count, problem) ||
        (arguments->minus_count && !add_subtracted(paths, system, arguments, problem)))
        return false;
    add_boresch(system, arguments, problem);
    if (arguments->minus_count || argument(arguments, "boresch"))
        json_object_set_new(system, "type", json_string("difference"));
    paths_ask_for_skipping(paths, system);
    return !problem_found(problem);
}
