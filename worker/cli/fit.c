/* deltaf fit: from saved runs, saved results, or a daemon's jobs or scan. */
#include "common/job/fit_spec.h"
#include "common/json.h"
#include "common/memory.h"
#include "worker/cli/analyze.h"
#include "worker/cli/commands.h"
#include "worker/cli/state_file.h"
#include "worker/formats/list.h"
#include "worker/stored/names.h"

#include <stdlib.h>

static bool add_point(json_t *points, const char *name, const json_t *result,
                      struct problem *problem)
{
    enum { LONGEST_NAME = 60 };
    size_t length = strlen(name);
    json_t *point =
        json_pack("{so}", "name",
                  json_lossy_string(name + (length > LONGEST_NAME ? length - LONGEST_NAME : 0)));
    json_array_append_new(points, point);
    if (!json_is_string(json_object_get(result, "verdict")))
        refuse_file(problem, name, 0,
                    "This is no result of deltaf. Give what --json or --save has written.");
    else if (!json_is_true(json_object_get(result, "final")))
        refuse_file(problem, name, 0, "This job has not finished.");
    else if (!fit_point_take_result(point, result))
        refuse_file(problem, name, 0, UNFIT_RESULT);

    return !problem_found(problem);
}

static bool add_saved_run(json_t *points, const char *path, struct problem *problem)
{
    struct session session;
    struct problem fault = {};
    if (!state_file_read(path, &session, &fault))
        return refuse_file(problem, path, 0, "%s", fault.detail);
    for (size_t j = 0; j < session.count && !problem_found(problem); j++) {
        char *name = format_text("%s, job %zu", path, j + 1);
        json_t *result = session_job_output(&session.jobs[j], BLOB_RESULT);
        if (json_array_size(session.jobs[j].tasks))
            refuse_file(problem, name, 0, "This job has not finished. Go on with deltaf resume.");
        else
            add_point(points, name, result, problem);
        json_decref(result);
        free(name);
    }
    session_free(&session);
    return !problem_found(problem);
}

static void add_table(json_t *points, const char *path, const json_t *rows, struct problem *problem)
{
    for (size_t j = 0; j < json_array_size(rows) && !problem_found(problem); j++) {
        char *name = format_text("%s, job %zu", path, j + 1);
        const json_t *result = json_object_get(json_array_get(rows, j), "result");
        if (result)
            add_point(points, name, result, problem);
        else
            refuse_file(problem, name, 0,
                        "The table lacks this job's result. Write it with --json --results, or "
                        "give the file of --save.");
        free(name);
    }
}

static bool add_saved_result(json_t *points, const char *path, struct problem *problem)
{
    struct local_file file;
    struct buffer text = list_load(local_source(&file, path, path), problem);
    json_t *saved = problem_found(problem)
                        ? nullptr
                        : json_parse_document(text.data, text.size, &(struct problem){});
    if (json_object_get(saved, "rows"))
        add_table(points, path, json_object_get(saved, "rows"), problem);
    else if (!problem_found(problem))
        add_point(points, path, saved, problem);
    json_decref(saved);
    buffer_free(&text);
    local_close(&file);
    return !problem_found(problem);
}

static bool collect(json_t *system, const struct arguments *arguments, struct problem *problem)
{
    if (argument(arguments, "scan")) {
        json_object_set_new(system, "scan", json_lossy_string(arguments->operands[0]));
        return arguments->count == 1 ||
               problem_set(problem, "", "--scan takes the id of one scan.");
    }
    json_t *points = json_array();
    json_object_set_new(system, "points", points);
    for (int i = 0; i < arguments->count && !problem_found(problem); i++) {
        const char *operand = arguments->operands[i];
        if (argument(arguments, "jobs"))
            json_array_append_new(points, json_pack("{so}", "job", json_lossy_string(operand)));
        else
            (is_state_file(operand) ? add_saved_run : add_saved_result)(points, operand, problem);
    }
    return !problem_found(problem);
}

static int fit(const struct arguments *arguments)
{
    struct problem problem = {};
    json_t *system = json_pack("{ss}", "type", "fit"), *job = json_pack("{so}", "system", system);
    if (argument(arguments, "at"))
        json_object_set_new(system, "at", argument_to_json(argument(arguments, "at")));
    int status = collect(system, arguments, &problem)
                     ? analyze_or_submit(job, &(struct paths){}, arguments)
                     : complain(EXIT_BAD_INPUT, "%s", problem.detail);
    json_decref(job);
    return status;
}

int command_fit(int argc, char **argv)
{
    return with_arguments(argc, argv, fit);
}
