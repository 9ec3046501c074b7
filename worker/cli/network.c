/* deltaf network: from tables, saved results, folders of edges, or a daemon's jobs. */
#include "common/json.h"
#include "common/memory.h"
#include "worker/cli/analyze.h"
#include "worker/cli/commands.h"
#include "worker/cli/help.h"
#include "worker/cli/job_file.h"

#include <stdlib.h>
#include <string.h>

/* NAME, or NAME=VALUE. */
static void add_reference(json_t *system, const char *given)
{
    const char *sign = strrchr(given, '=');
    char *name = format_text("%.*s", (int)(sign ? (size_t)(sign - given) : strlen(given)), given);
    json_object_set_new(system, "reference", json_lossy_string(name));
    if (sign)
        json_object_set_new(system, "reference_value", argument_to_json(sign + 1));
    free(name);
}

static bool collect(struct paths *paths, json_t *system, const struct arguments *arguments,
                    struct problem *problem)
{
    char *experiment = (char *)argument(arguments, "experiment");
    if (argument(arguments, "jobs")) {
        json_t *edges = json_array();
        for (int i = 0; i < arguments->count; i++)
            json_array_append_new(
                edges, json_pack("{so}", "job", json_lossy_string(arguments->operands[i])));
        json_object_set_new(system, "edges", edges);
    } else if (!paths_add(paths, arguments->operands, arguments->count, problem)) {
        return false;
    }
    paths_ask_for_skipping(paths, system);
    if (!experiment)
        return true;
    json_object_set_new(system, "experiment", json_lossy_string(path_in_job(experiment)));
    return paths_have(paths, experiment) || paths_add(paths, &experiment, 1, problem);
}

static int network(const struct arguments *arguments)
{
    struct problem problem = {};
    struct paths paths = {.passed_over = json_array(), .takes_results = true};
    json_t *system = work_fields(arguments), *job = json_pack("{so}", "system", system);
    json_object_update_new(system, option_fields(arguments, network_options));
    json_object_set_new(system, "type", json_string("network"));
    if (argument(arguments, "reference"))
        add_reference(system, argument(arguments, "reference"));
    int status = collect(&paths, system, arguments, &problem)
                     ? analyze_or_submit(job, &paths, arguments)
                     : complain(EXIT_BAD_INPUT, "%s", problem.detail);
    paths_free(&paths);
    json_decref(job);
    return status;
}

int command_network(int argc, char **argv)
{
    return with_arguments(argc, argv, network);
}
