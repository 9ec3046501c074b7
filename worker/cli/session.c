#include "worker/cli/session.h"

#include "common/json.h"
#include "common/memory.h"
#include "common/scan/grid.h"
#include "common/scan/table.h"
#include "worker/cli/commands.h"
#include "worker/cli/output.h"

#include <stdlib.h>

struct session_job *session_add(struct session *session, json_t *job)
{
    session->jobs = reallocate(session->jobs, session->count + 1, sizeof *session->jobs);
    session->jobs[session->count] = (struct session_job){
        .job = job, .tasks = json_pack("[o]", task_first()), .kernels = json_array()};
    return &session->jobs[session->count++];
}

void session_free(struct session *session)
{
    for (size_t i = 0; i < session->count; i++) {
        struct session_job *job = &session->jobs[i];
        json_decref(job->job);
        json_decref(job->tasks);
        json_decref(job->kernels);
        json_decref(job->failure);
        blob_set_free(&job->blobs);
    }
    free(session->jobs);
    json_decref(session->heading);
    *session = (struct session){0};
}

json_t *session_job_output(const struct session_job *job, const char *name)
{
    const struct blob *blob = blob_set_find(&job->blobs, name);
    struct cursor text;
    json_t *value =
        blob && blob_open(blob, &text) ? json_loadb(text.next, text.left, 0, NULL) : NULL;
    /* What was final when it was stored is no longer so once the job has been extended. */
    if (json_array_size(job->tasks) && json_object_get(value, "final"))
        json_object_set(value, "final", json_false());
    return value;
}

double session_progress(const struct session *session)
{
    double sum = 0;
    for (size_t i = 0; i < session->count; i++)
        sum += has_ended(&session->jobs[i]) ? 1 : progress_fraction(&session->jobs[i].progress);
    return sum / session->count;
}

static const char *state_of(const struct session *session, const struct session_job *job)
{
    if (has_ended(job))
        return job->failure ? "failed" : "succeeded";
    if (session->stopped)
        return "cancelled";
    return job->progress.cpu_seconds ? "running" : "queued";
}

static json_t *table_of(const struct session *session, const struct output *output)
{
    json_t *table = json_pack("{ss}", "id", "1"), *rows = json_array();
    json_t *vary = json_object_get(session->heading, "vary");
    int unfinished = 0;
    for (long i = 0; i < (long)session->count; i++) {
        const struct session_job *job = &session->jobs[i];
        json_t *row = scan_row(i + 1, state_of(session, job), grid_values(vary, i));
        json_t *result = session_job_output(job, BLOB_RESULT);
        if (output->figures) /* the repeats take their molar units from these */
            json_object_set_new(row, "figures", scan_figures(result, output->figures));
        if (output->plots || output->report)
            json_object_set_new(result, "plots", session_job_output(job, BLOB_PLOTS));
        json_object_set(row, "name", json_object_get(job->job, "name"));
        row_set_result(row, result);
        json_decref(result);
        json_array_append_new(rows, row);
        unfinished += !has_ended(job) && !session->stopped;
    }
    json_t *repeats = scan_repeats(vary, rows);
    json_object_update(table, session->heading);
    json_object_update_new(table, json_pack("{si si si so so so}", "size", (int)session->count,
                                            "deleted", 0, "unfinished", unfinished, "progress",
                                            json_figure(session_progress(session)), "rows", rows,
                                            "repeats", repeats));
    return table;
}

static int output_one(const struct session_job *job, const struct output *output)
{
    if (job->failure)
        return complain(EXIT_FAILURE, "the job failed. %s", json_string_value(job->failure));
    json_t *result = session_job_output(job, BLOB_RESULT);
    json_t *plots = session_job_output(job, BLOB_PLOTS);
    int status = result
                     ? output_findings(output, result, plots)
                     : complain(EXIT_FAILURE, "the job has no result yet: it was still preparing");
    json_decref(plots);
    json_decref(result);
    return status;
}

int session_output(const struct session *session, const struct output *output)
{
    if (!session->heading)
        return output_one(session->jobs, output);
    json_t *table = table_of(session, output);
    int status = output_table(output, table);
    json_decref(table);
    for (size_t i = 0; i < session->count; i++)
        if (session->jobs[i].failure)
            status = complain(EXIT_FAILURE, "job %zu failed. %s", i + 1,
                              json_string_value(session->jobs[i].failure));
    return status;
}
