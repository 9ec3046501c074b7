/* POST /v1/preview: what a worker makes of an upload, before it is submitted. It runs as a job that
 * is deleted with its request, and that nobody else can see. */
#include "server/http/handlers.h"

#include "server/dispatch/obstacles.h"
#include "server/dispatch/queue.h"
#include "server/http/holds.h"
#include "server/http/parameters.h"
#include "server/http/reply.h"
#include "server/http/results.h"
#include "server/http/upload.h"
#include "server/store/records.h"
#include "server/store/uploads.h"

#include <math.h>

enum { DEFAULT_WAIT_SECONDS = 30 };

static void add_preview(struct request *request)
{
    struct job job;
    if (!upload_read_job(request, &job))
        return;
    if (job.system.type != SYSTEM_WORK) {
        refuse(request, 422, "A preview is of work files, and this form has none.");
    } else {
        store_begin();
        long id = upload_add_job(request, &job);
        enum store_status status = store_commit();
        if (status == STORE_OK) {
            request->preview = id;
            upload_hand_over(request);
        } else {
            refuse_for_storage(request, status, store_failure());
        }
        queue_catch_up();
    }
    job_free(&job);
}

static void refuse_with_failure(const struct record *record, void *request)
{
    struct problem problem = {0};
    problem_set(&problem, "/system/files", "%s", record->failure);
    refuse_field(request, &problem);
}

static void reply_with_outcome(struct request *request)
{
    long id = request->preview;
    struct job_status status = {0};
    jobs_status(id, &status);
    if (status.state == JOB_SUCCEEDED)
        reply_json(request, 200,
                   json_pack("{so? so?}", "job", jobs_document(id), "result", load_result(id)));
    else if (status.state == JOB_FAILED)
        records_visit(id, refuse_with_failure, request);
    else
        refuse(request, 503, "No worker has read the files in time, so they are not checked. %s",
               obstacle_reason() ? obstacle_reason()
                                 : "Give a longer wait, or submit them as they are.");
}

static void begin(struct request *request)
{
    double wait = DEFAULT_WAIT_SECONDS;
    if (!request->upload)
        refuse(request, 415, "Send the files as multipart/form-data, as to /v1/jobs.");
    else if (request_number(request, "wait", &wait) && hold_begin(request, TOPIC_REST))
        add_preview(request);
    if (request->status || request->hold.over)
        return;
    request->hold.topic = request->preview;
    hold_suspend(request, fmin(wait, MAX_WAIT_SECONDS));
}

void answer_preview(struct request *request)
{
    if (!request->hold.begun)
        begin(request);
    if (request->status || request->hold.suspended)
        return;
    reply_with_outcome(request);
    preview_end(request);
}

void preview_end(struct request *request)
{
    if (!request->preview)
        return;
    uploads_abandon(request->preview);
    request->preview = 0;
    queue_catch_up();
}
