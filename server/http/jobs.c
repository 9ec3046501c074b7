/* Reading and steering jobs. */
#include "server/http/handlers.h"

#include "common/memory.h"
#include "server/dispatch/queue.h"
#include "server/http/access.h"
#include "server/http/holds.h"
#include "server/http/parameters.h"
#include "server/http/record_json.h"
#include "server/http/reply.h"

#include <math.h>

static bool refuse_unknown_job(struct request *request)
{
    return refuse(request, 404, "There is no such job. It may have been deleted.");
}

bool find_job(struct request *request, struct job_status *status)
{
    return jobs_status(request->subject.first, status) || refuse_unknown_job(request);
}

void answer_job(struct request *request)
{
    long id = request->subject.first;
    double wait = 0;
    if (!request_number(request, "wait", &wait))
        return;
    if (wait > 0 && !request->hold.begun && queue_holds(id)) {
        if (!hold_begin(request, id))
            return;
        if (!request->hold.over) {
            hold_suspend(request, fmin(wait, MAX_WAIT_SECONDS));
            return;
        }
    }
    enum { USUAL_BYTES = 1024 };
    struct buffer text = {reallocate(NULL, USUAL_BYTES, 1), 0, USUAL_BYTES};
    bool found = records_visit(id, append_record, &text);
    buffer_append(&text, "\n", 1);
    reply_text(request, 200, TYPE_JSON, &text);
    if (!found)
        refuse_unknown_job(request);
}

void answer_given(struct request *request)
{
    struct job_status status;
    if (find_job(request, &status))
        reply_json(request, 200,
                   json_pack("{so?}", "job", jobs_submission(request->subject.first)));
}

static bool find_own_job(struct request *request, struct job_status *status)
{
    return find_job(request, status) && access_to_change(request, status->owner);
}

bool cancel_job(struct request *request)
{
    struct job_status status;
    if (!find_own_job(request, &status))
        return false;
    if (job_has_ended(status.state) && status.state != JOB_CANCELLED)
        return refuse(request, 409, "The job has already %s, so there is nothing to cancel.",
                      job_state_names[status.state]);
    jobs_cancel(request->subject);
    return true;
}

static bool requeue(struct request *request, const struct job_status *status)
{
    if (!has_room_for_jobs(request, status->owner, 1))
        return false;
    jobs_requeue(request->subject.first, status);
    return true;
}

bool retry_job(struct request *request)
{
    struct job_status status;
    if (!find_own_job(request, &status))
        return false;
    if (status.state != JOB_FAILED && status.state != JOB_CANCELLED)
        return refuse(request, 409, "Only a failed or cancelled job can be retried; this one %s.",
                      status.state == JOB_SUCCEEDED ? "has succeeded. Use extend for more samples"
                                                    : "is still under way");
    return requeue(request, &status);
}

static bool revise(struct request *request, json_t *limits)
{
    struct problem problem = {0};
    struct job job;
    json_t *stored = jobs_document(request->subject.first);
    bool readable = job_read_stored(&job, stored, &problem);
    json_decref(stored);
    if (!readable)
        return refuse(request, 500, "The stored job cannot be read: %s", problem.detail);
    bool extended = job_extend(&job, limits, &problem) || refuse_field(request, &problem);
    if (extended)
        jobs_revise(request->subject.first, &job, limits);
    job_free(&job);
    return extended;
}

bool extend_job(struct request *request)
{
    struct job_status status;
    json_t *limits = find_own_job(request, &status) ? request_document(request) : NULL;
    bool revised = limits && revise(request, limits);
    json_decref(limits);
    return revised && (!job_has_ended(status.state) || requeue(request, &status));
}

/* The rules for labels are the job reader's, so it is given a job that has nothing else. */
bool are_labels(struct request *request, json_t *labels, const char *const *allowed)
{
    struct problem problem = {0};
    struct fields fields = fields_open(labels, "", &problem);
    fields_allow(&fields, allowed);
    struct job job;
    if (problem_found(&problem) ||
        !job_read_with_files(&job, labels, &(struct job_file){"", 0}, 1, &problem))
        return refuse_field(request, &problem);
    if (json_object_get(labels, "name"))
        json_object_set(labels, "name", job.name ? job.name : json_null());
    if (json_object_get(labels, "tags"))
        json_object_set(labels, "tags", job.tags);
    job_free(&job);
    return true;
}

bool relabel_job(struct request *request)
{
    struct job_status status;
    json_t *labels = find_own_job(request, &status) ? request_document(request) : NULL;
    bool valid = labels && are_labels(request, labels, (const char *[]){"name", "tags", NULL});
    if (valid && json_is_object(labels))
        jobs_relabel(request->subject.first, labels);
    json_decref(labels);
    return valid;
}

bool delete_job(struct request *request)
{
    struct job_status status;
    if (!find_own_job(request, &status))
        return false;
    jobs_delete(request->subject);
    return true;
}
