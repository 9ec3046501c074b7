/* deltaf profile: finds the files that a list of windows names, and makes a job of them. */
#include "common/json.h"
#include "common/memory.h"
#include "worker/cli/analyze.h"
#include "worker/cli/commands.h"
#include "worker/cli/job_file.h"
#include "worker/cli/work_files.h"
#include "worker/formats/names.h"
#include "worker/formats/window_list.h"

#include <stdlib.h>
#include <sys/stat.h>

static bool is_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && !S_ISDIR(status.st_mode);
}

/* Beside the list, or else from the working directory, as WHAM programs take it. */
static bool add_file(struct paths *paths, json_t *window, const char *list, struct problem *problem)
{
    const char *name = json_string_value(json_object_get(window, "file"));
    struct text folder = path_folder(*name == '/' ? "" : list);
    char *beside = format_text("%.*s%s", (int)text_size(folder), folder.begin, name);
    char *path = is_file(beside) ? beside : (char *)name;
    if (!is_file(path))
        refuse_file(problem, list, 0,
                    "It names %.200s, but there is no such file beside it or here.", name);
    else if (paths_have(paths, path) || paths_add(paths, &path, 1, problem))
        json_object_set_new(window, "file", json_lossy_string(path_in_job(path)));
    free(beside);
    return !problem_found(problem);
}

static bool collect(struct paths *paths, json_t *system, const char *list, struct problem *problem)
{
    struct fields fields = fields_open(system, "/system", problem);
    struct work_spec options = {
        .decimal_mark = fields_choice(&fields, "decimal_mark", decimal_mark_names, MARK_UNSTATED),
        .temperature = work_temperature_read(&fields, UNIT_UNSTATED)};
    struct local_file file;
    json_t *windows =
        window_list_read(local_source(&file, list, path_in_job(list)), &options, problem);
    local_close(&file);
    json_object_set_new(system, "windows", windows);
    for (size_t i = 0; i < json_array_size(windows); i++)
        if (!add_file(paths, json_array_get(windows, i), list, problem))
            return false;
    return !problem_found(problem);
}

static int profile(const struct arguments *arguments)
{
    struct problem problem = {};
    struct paths paths = {};
    json_t *system = option_fields(arguments, profile_options),
           *job = json_pack("{so}", "system", system);
    json_object_set_new(system, "type", json_string("profile"));
    if (argument(arguments, "range"))
        json_object_set_new(system, "range", option_list(argument(arguments, "range"), ":"));
    int status = collect(&paths, system, arguments->operands[0], &problem)
                     ? analyze_or_submit(job, &paths, arguments)
                     : complain(EXIT_BAD_INPUT, "%s", problem.detail);
    paths_free(&paths);
    json_decref(job);
    return status;
}

int command_profile(int argc, char **argv)
{
    return with_arguments(argc, argv, profile);
}
