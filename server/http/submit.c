/* POST /v1/jobs. */
#include "server/http/handlers.h"

#include "server/dispatch/queue.h"
#include "server/http/intake.h"
#include "server/http/record_json.h"
#include "server/http/reply.h"
#include "server/http/upload.h"
#include "server/options.h"

bool has_room_for_jobs(struct request *request, const char *owner, long count)
{
    long unfinished = queue_jobs_of(owner);
    return unfinished + count <= options.max_queued ||
           refuse(request, 429,
                  "The limit is %ld queued and running jobs a user (--max-queued). %s has %ld, and "
                  "this would add %ld. Wait for some to end, or cancel some.",
                  options.max_queued, owner, unfinished, count);
}

bool admit_intake(struct request *request)
{
    const struct intake *intake = request->intake;
    return (!intake->count ||
            has_room_for_jobs(request, request->caller.user, (long)intake->count)) &&
           (!problem_found(&intake->problem) || refuse_field(request, &intake->problem));
}

static bool submit_upload(struct request *request)
{
    struct job job;
    if (!has_room_for_jobs(request, request->caller.user, 1) || !upload_read_job(request, &job))
        return false;
    request->subject = (struct span){upload_add_job(request, &job), 1};
    job_free(&job);
    return true;
}

bool submit_jobs(struct request *request)
{
    if (request->upload)
        return submit_upload(request);
    if (!admit_intake(request))
        return false;
    const struct intake *intake = request->intake;
    request->subject = (struct span){0};
    for (size_t i = 0; i < intake->count; i++) {
        long id = jobs_add(&intake->texts[i], request->caller.user, 0, 0);
        if (!request->subject.count++)
            request->subject.first = id;
    }
    return true;
}

void answer_submission(struct request *request)
{
    struct span jobs = request->subject;
    struct buffer text = {0};
    bool batch = request->intake && request->intake->batch.array;
    buffer_printf(&text, "%s", batch ? "{\"jobs\":[" : "");
    long found = batch ? records_visit_span(jobs, append_listed_record, &text)
                       : records_visit(jobs.first, append_record, &text);
    buffer_printf(&text, "%s\n", batch ? "]}" : "");
    reply_text(request, 201, TYPE_JSON, &text);
    if (!found)
        refuse(request, 410, "What this Idempotency-Key made has been deleted. Use a new key.");
    else if (!batch)
        reply_header(request, "Location", "/v1/jobs/%ld", jobs.first);
}
