/* POST /v1/validate. */
#include "server/http/handlers.h"

#include "common/job/validation.h"
#include "server/http/intake.h"
#include "server/http/reply.h"
#include "server/http/upload.h"

static void answer_intake(struct request *request)
{
    const struct intake *intake = request->intake;
    if (problem_found(&intake->problem)) {
        refuse_field(request, &intake->problem);
        return;
    }
    bool many = intake->is_scan || intake->batch.array;
    struct buffer text = {0};
    buffer_printf(&text, "%s%s%s\n", many ? "{\"jobs\":[" : "", intake->validations.data,
                  many ? "]}" : "");
    reply_text(request, 200, TYPE_JSON, &text);
}

void answer_validation(struct request *request)
{
    struct job job;
    if (!request->upload) {
        answer_intake(request);
    } else if (upload_read_job(request, &job)) {
        reply_json(request, 200, job_validation(&job));
        job_free(&job);
    }
}
