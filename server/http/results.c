/* A job's result and plots, which workers store as JSON text. */
#include "server/http/results.h"

#include "common/report_page.h"
#include "server/http/handlers.h"
#include "server/http/reply.h"
#include "server/log.h"

#include <stdlib.h>

enum blob_state load_output(long job, const char *name, struct blob *blob)
{
    enum blob_state state = blobs_load(job, name, blob);
    if (state == BLOB_DAMAGED)
        log_event("damage", "job=%d blob=%s", job, name);
    return state;
}

static json_t *load_json(long job, const char *name)
{
    struct blob blob;
    if (load_output(job, name, &blob) != BLOB_SOUND)
        return NULL;
    struct cursor text = blob_payload(&blob);
    json_t *value = json_loadb(text.next, text.left, 0, NULL);
    free(blob.sealed);
    return value;
}

json_t *load_result(long job)
{
    return load_json(job, BLOB_RESULT);
}

void refuse_missing_output(struct request *request, const struct job_status *status,
                           const char *what)
{
    if (job_has_ended(status->state))
        refuse(request, 409, "The job has no %s, and its state is %s.", what,
               job_state_names[status->state]);
    else
        refuse(request, 409, "The job has no %s yet: it is %s. Ask again later.", what,
               job_state_names[status->state]);
}

void refuse_unreadable_output(struct request *request, enum blob_state state)
{
    if (state == BLOB_TOO_NEW)
        refuse(request, 500,
               "This job's data was stored by a newer version of deltaf, and is unharmed. Upgrade "
               "the service to read it.");
    else
        refuse(request, 500,
               "This job's stored data is damaged, and is withheld. Submit the record's job again "
               "to get the same numbers, and have the service's disk checked.");
}

/* What was final when it was stored is no longer so once the job has been extended. */
static void reply_as_partial(struct request *request, struct cursor text)
{
    json_t *value = json_loadb(text.next, text.left, 0, NULL);
    if (json_object_get(value, "final"))
        json_object_set(value, "final", json_false());
    if (value)
        reply_json(request, 200, value);
    else
        refuse_unreadable_output(request, BLOB_DAMAGED);
}

/* Refuses the request unless its job has this output. Then the caller frees the blob. */
static bool find_output(struct request *request, const char *name, struct job_status *status,
                        struct blob *blob)
{
    if (!find_job(request, status))
        return false;
    enum blob_state state = load_output(request->subject.first, name, blob);
    if (state == BLOB_SOUND)
        return true;
    if (state == BLOB_MISSING)
        refuse_missing_output(request, status, name);
    else
        refuse_unreadable_output(request, state);
    free(blob->sealed);
    return false;
}

static void answer_blob(struct request *request, const char *name)
{
    struct job_status status;
    struct blob blob;
    if (!find_output(request, name, &status, &blob))
        return;
    struct cursor payload = blob_payload(&blob);
    if (status.state != JOB_SUCCEEDED) {
        reply_as_partial(request, payload);
    } else {
        struct buffer text = {0};
        buffer_append(&text, payload.next, payload.left);
        reply_text(request, 200, TYPE_JSON, &text);
    }
    free(blob.sealed);
}

void answer_result(struct request *request)
{
    answer_blob(request, BLOB_RESULT);
}

void answer_plots(struct request *request)
{
    answer_blob(request, BLOB_PLOTS);
}

void answer_report(struct request *request)
{
    struct job_status status;
    struct blob blob;
    if (!find_output(request, BLOB_RESULT, &status, &blob))
        return;
    long id = request->subject.first;
    struct cursor text = blob_payload(&blob);
    json_t *result = json_loadb(text.next, text.left, 0, NULL), *plots = load_json(id, BLOB_PLOTS);
    json_object_set_new(result, "final", json_boolean(status.state == JOB_SUCCEEDED));
    /* It has today's name, and a result of the first release has no job at all. */
    json_object_set_new(result, "job", jobs_document(id));
    struct buffer page = {0};
    report_page_append(&page, result, plots);
    reply_text(request, 200, "text/html; charset=utf-8", &page);
    reply_header(request, "Content-Disposition", "attachment; filename=\"job-%ld.html\"", id);
    /* Its inline scripts are for a saved file, and never run where the token is kept. */
    reply_header(request, "Content-Security-Policy", "sandbox");
    json_decref(plots);
    json_decref(result);
    free(blob.sealed);
}
