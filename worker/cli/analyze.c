#include "worker/cli/analyze.h"

#include "common/memory.h"
#include "worker/analysis/analysis.h"
#include "worker/cli/commands.h"
#include "worker/cli/deliver.h"
#include "worker/cli/job_file.h"
#include "worker/cli/text.h"
#include "worker/cli/work_files.h"
#include "worker/combine/combine.h"
#include "worker/tasks/assignment.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static bool read_job(struct job *job, json_t *document, const struct paths *paths,
                     struct problem *problem)
{
    struct job_file *files = allocate(paths->count, sizeof *files);
    for (size_t f = 0; f < paths->count; f++) {
        struct stat status = {0};
        bool piped = !strcmp(paths->path[f], "-");
        if (!piped && stat(paths->path[f], &status) != 0)
            refuse_file(problem, paths->path[f], 0, "%s.", strerror(errno));
        files[f] = (struct job_file){piped ? "standard input" : paths->path[f], status.st_size};
    }
    bool valid = job_read_with_files(job, document, files, paths->count, problem);
    free(files);
    return valid;
}

static json_t *result_of_work(const struct job *job, const struct source *sources, json_t **plots,
                              struct problem *problem)
{
    struct study *study = study_load(&job->system.work, sources, problem);
    if (!study)
        return nullptr;
    struct analysis *analysis = analysis_of(study);
    if (plots)
        *plots = analysis_plots(analysis);
    json_t *result = analysis_result(analysis, job, cpu_clock());
    analysis_free(analysis);
    study_free(study);
    return result;
}

static json_t *result_of(const struct job *job, const struct paths *paths, json_t **plots,
                         struct problem *problem)
{
    const struct work_spec *spec = &job->system.work;
    struct local_file *files = allocate(paths->count, sizeof *files);
    struct source *sources = allocate(paths->count, sizeof *sources);
    for (size_t f = 0; f < paths->count; f++)
        sources[f] = local_source(&files[f], paths->path[f], work_spec_file(spec, f).name);
    json_t *result = (spec->combination ? combine : result_of_work)(job, sources, plots, problem);
    if (spec->combination)
        combined_set_seconds(result, cpu_clock());
    for (size_t f = 0; f < paths->count; f++)
        local_close(&files[f]);
    free(sources);
    free(files);
    return result;
}

static int analyze_here(json_t *document, const struct paths *paths, const struct output *output)
{
    struct problem problem = {};
    struct job job;
    json_t *result = nullptr, *plots = nullptr;
    if (read_job(&job, document, paths, &problem)) {
        result =
            result_of(&job, paths, output->plots || output->report ? &plots : nullptr, &problem);
        job_free(&job);
    }
    int status = result ? output_findings(output, result, plots)
                        : complain(EXIT_BAD_INPUT, "%s", problem.detail);
    json_decref(result);
    json_decref(plots);
    return status;
}

static int analyze_there(json_t *document, const struct paths *paths,
                         const struct arguments *arguments)
{
    struct service service = {};
    json_t *record = nullptr;
    if (!service_open(&service, arguments))
        service.status = EXIT_BAD_INPUT;
    else
        record = service_post_form(&service, document, paths->path, paths->count);
    if (record)
        deliver_job(&service, string_at(record, "id"), arguments);
    json_decref(record);
    link_close(&service.link);
    return service.status;
}

int analyze_or_submit(json_t *document, const struct paths *paths,
                      const struct arguments *arguments)
{
    json_t *job = job_file_adapt(json_incref(document), "", arguments);
    int status =
        argument(arguments, "submit") || argument(arguments, "jobs") || argument(arguments, "scan")
            ? analyze_there(job, paths, arguments)
            : analyze_here(job, paths, &arguments->output);
    json_decref(job);
    return status;
}

static int analyze(const struct arguments *arguments)
{
    struct problem problem = {};
    struct paths paths;
    json_t *system = work_fields(arguments), *job = json_pack("{so}", "system", system);
    int status = work_files_collect(&paths, system, arguments->operands, arguments->count,
                                    arguments, &problem)
                     ? analyze_here(job, &paths, &arguments->output)
                     : complain(EXIT_BAD_INPUT, "%s", problem.detail);
    paths_free(&paths);
    json_decref(job);
    return status;
}

int command_analyze(int argc, char **argv)
{
    return with_arguments(argc, argv, analyze);
}
