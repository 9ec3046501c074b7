/* deltaf submit: sends jobs, a scan or work files to the daemon. */
#include "common/json.h"
#include "common/json_text.h"
#include "common/memory.h"
#include "common/scan/batch.h"
#include "worker/cli/commands.h"
#include "worker/cli/deliver.h"
#include "worker/cli/forewarning.h"
#include "worker/cli/job_file.h"
#include "worker/cli/progress_bar.h"
#include "worker/cli/text.h"
#include "worker/cli/work_files.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

struct submission {
    json_t *documents; /* an array: what the job files hold */
    char **work;       /* the other operands */
    size_t work_count;
};

static bool starts_as_json(FILE *file)
{
    char start[1 << 16];
    struct buffer copy = {0};
    struct cursor text = json_plain_text(start, fread(start, 1, sizeof start, file), &copy);
    while (text.left && *text.next && strchr(" \t\r\n\xEF\xBB\xBF", *text.next))
        text.next++, text.left--;
    bool opens = text.left && (*text.next == '{' || *text.next == '[');
    buffer_free(&copy);
    return opens;
}

static bool has_field_of_job(json_t *document)
{
    static const char *const keys[] = {"system", "job",          "jobs", "vary",
                                       "map",    "target_error", NULL};
    struct fields fields = {.object =
                                json_is_array(document) ? json_array_get(document, 0) : document};
    for (const char *const *key = keys; *key; key++)
        if (fields_get(&fields, *key))
            return true;
    return false;
}

/* Work values can be JSON too, so the content decides. What comes through a pipe is a job. NULL
 * without a problem stands for a work file or a folder. */
static json_t *read_if_job(const char *path, struct problem *problem)
{
    struct stat status;
    if (!strcmp(path, "-") || stat(path, &status) || S_ISFIFO(status.st_mode))
        return read_json_file(path, problem);
    FILE *file = fopen(path, "rb");
    if (!file) {
        problem_set(problem, "", "%s.", strerror(errno));
        return NULL;
    }
    struct buffer text = {0};
    struct problem fault = {0};
    json_t *document = NULL;
    if (starts_as_json(file) && read_plain_text(path, &text, &fault)) {
        document = json_parse_document(text.data, text.size, &fault);
        if (!document && strcasestr(text.data, "system"))
            *problem = fault;
    }
    fclose(file);
    buffer_free(&text);
    if (has_field_of_job(document))
        return document;
    json_decref(document);
    return NULL;
}

static bool sort_operands(struct submission *submission, const struct arguments *arguments)
{
    for (int i = 0; i < arguments->count; i++) {
        char *path = arguments->operands[i];
        struct problem problem = {0};
        json_t *document = read_if_job(path, &problem);
        if (problem_found(&problem))
            return !complain_of_input(path, &problem);
        if (!document)
            submission->work[submission->work_count++] = path;
        else if (json_array_append_new(submission->documents,
                                       job_file_adapt(document, path, arguments)))
            return false;
    }
    return true;
}

static json_t *post_work(struct service *service, const struct submission *submission,
                         json_t *fields, const struct arguments *arguments)
{
    json_t *job = json_incref(json_array_get(submission->documents, 0));
    if (json_array_size(submission->documents) > 1 || is_scan(job) || is_batch(job)) {
        json_decref(job);
        service->status =
            complain(EXIT_BAD_INPUT, "%s is no job, and work files go with one job at most",
                     submission->work[0]);
        return NULL;
    }
    job = job ? job : job_file_adapt(json_object(), "", arguments);
    if (!fields_get(&(struct fields){.object = job}, "system"))
        json_object_set_new(job, "system", json_object());
    json_object_update(json_object_get(job, "system"), fields);
    struct paths paths;
    struct problem problem = {0};
    json_t *record = NULL;
    if (work_files_collect(&paths, json_object_get(job, "system"), submission->work,
                           submission->work_count, arguments, &problem))
        record = service_post_form(service, job, paths.path, paths.count);
    else
        service->status = complain(EXIT_BAD_INPUT, "%s", problem.detail);
    paths_free(&paths);
    json_decref(job);
    return record;
}

/* Several files make one batch, so that all are taken or none. */
static json_t *post_jobs(struct service *service, const json_t *documents)
{
    json_t *document = json_array_get(documents, 0);
    if (json_array_size(documents) == 1)
        return service_post(service, is_scan(document) ? "/v1/scans" : "/v1/jobs", document);
    json_t *jobs = json_array();
    size_t index;
    json_array_foreach (documents, index, document) {
        struct batch batch;
        batch_read(&batch, document, &(struct problem){0});
        for (size_t i = 0; i < batch.count; i++)
            json_array_append(jobs, batch_entry(&batch, i).value);
        if (is_scan(document) && !service->status)
            service->status = complain(EXIT_BAD_INPUT, "submit a scan by itself");
    }
    json_t *reply = service->status ? NULL : service_post(service, "/v1/jobs", jobs);
    json_decref(jobs);
    return reply;
}

/* Of jobs that the daemon has taken, so a problem here can only come from another version. */
static void forewarn(const json_t *documents, const struct output *output)
{
    json_t *warnings = json_array();
    for (size_t i = 0; i < json_array_size(documents); i++)
        job_file_visit(json_array_get(documents, i), forewarnings_add, warnings,
                       &(struct problem){0});
    forewarnings_print(warnings, output);
    json_decref(warnings);
}

static void print_id(const json_t *record)
{
    print_words(stdout, string_at(record, "id"));
    putchar('\n');
}

/* Standard output has only the ids, for scripts. */
static int announce(const json_t *reply, const json_t *batch, bool scan)
{
    for (size_t i = 0; i < json_array_size(batch); i++)
        print_id(json_array_get(batch, i));
    if (!batch)
        print_id(reply);
    int status = output_flush();
    if (!batch && progress_is_shown())
        complain(0, "submitted. To follow it: deltaf result %s%s --wait", scan ? "--scan " : "",
                 string_at(reply, "id"));
    return status;
}

static void follow(struct service *service, const json_t *reply, const struct arguments *arguments)
{
    const json_t *batch = json_object_get(reply, "jobs");
    const char *id = string_at(batch ? json_array_get(batch, 0) : reply, "id");
    bool scan = json_object_get(reply, "rows");
    if (!argument(arguments, "wait")) {
        service->status =
            arguments->output.json ? output_json(reply) : announce(reply, batch, scan);
        return;
    }
    if (progress_is_shown())
        complain(0, "waiting for %s %s; Ctrl-C leaves it running",
                 scan    ? "scan"
                 : batch ? "the batch from job"
                         : "job",
                 id);
    if (batch)
        deliver_batch(service, batch, arguments);
    else
        (scan ? deliver_scan : deliver_job)(service, id, arguments);
}

static bool options_fit(const struct submission *submission, json_t *fields,
                        const struct arguments *arguments)
{
    const struct output *output = &arguments->output;
    if (!argument(arguments, "wait") &&
        (output->csv || output->report || output->plots || output->results || output->figures))
        return complain(false, "there is no result to give without --wait");
    if (!submission->work_count && (arguments->minus_count || argument(arguments, "boresch")))
        return complain(false, "--minus and --boresch go with work files");
    return submission->work_count || !json_object_size(fields) ||
           complain(false, "the option for %s goes with work files. Put it into the job.",
                    json_object_iter_key(json_object_iter(fields)));
}

static void submit(struct service *service, const struct arguments *arguments)
{
    struct submission submission = {json_array(), allocate(arguments->count, sizeof(char *)), 0};
    json_t *fields = work_fields(arguments), *reply = NULL;
    if (!sort_operands(&submission, arguments) || !options_fit(&submission, fields, arguments))
        service->status = EXIT_BAD_INPUT;
    else if (submission.work_count)
        reply = post_work(service, &submission, fields, arguments);
    else
        reply = post_jobs(service, submission.documents);
    if (reply) {
        forewarn(submission.documents, &arguments->output);
        follow(service, reply, arguments);
    }
    json_decref(reply);
    json_decref(fields);
    json_decref(submission.documents);
    free(submission.work);
}

int command_submit(int argc, char **argv)
{
    return with_service(argc, argv, submit);
}
