/* POST /v1/jobs. */
#include "server/http/handlers.h"

#include "common/scan/batch.h"
#include "server/dispatch/queue.h"
#include "server/http/parameters.h"
#include "server/http/record_json.h"
#include "server/http/reply.h"
#include "server/http/upload.h"
#include "server/options.h"

static bool read_batch(struct request *request, struct batch *batch)
{
    struct problem problem = {0};
    *batch = (struct batch){.document = request_document(request)};
    return batch->document &&
           (batch_read(batch, batch->document, &problem) || refuse_field(request, &problem));
}

bool has_room_for_jobs(struct request *request, const char *owner, long count)
{
    long unfinished = queue_jobs_of(owner);
    return unfinished + count <= options.max_queued ||
           refuse(request, 429,
                  "The limit is %ld queued and running jobs a user (--max-queued). %s has %ld, and "
                  "this would add %ld. Wait for some to end, or cancel some.",
                  options.max_queued, owner, unfinished, count);
}

/* Stores the job as the next of the request's subject. */
static void add_job(const struct job *job, void *context)
{
    struct request *request = context;
    long id = jobs_add(job, request->caller.user, 0, 0);
    if (!request->subject.count++)
        request->subject.first = id;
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
    struct batch batch;
    struct problem problem = {0};
    request->subject = (struct span){0};
    bool accepted = read_batch(request, &batch) &&
                    has_room_for_jobs(request, request->caller.user, (long)batch.count) &&
                    (batch_visit(&batch, (struct job_visitor){add_job, request}, &problem) ||
                     refuse_field(request, &problem));
    json_decref(batch.document);
    return accepted;
}

/* The reply has the body's shape, and only the body tells one job from a batch of one. */
static bool was_batch(struct request *request)
{
    if (request->subject.count > 1 || request->upload)
        return !request->upload;
    struct batch batch;
    read_batch(request, &batch);
    json_decref(batch.document);
    return batch.array;
}

void answer_submission(struct request *request)
{
    struct span jobs = request->subject;
    struct buffer text = {0};
    bool batch = was_batch(request);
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
