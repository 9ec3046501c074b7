/* POST /v1/validate. */
#include "server/http/handlers.h"

#include "common/job/validation.h"
#include "common/json.h"
#include "common/scan/expansion.h"
#include "server/http/parameters.h"
#include "server/http/reply.h"
#include "server/http/upload.h"

static void append_validation(const struct job *job, void *context)
{
    struct buffer *text = context;
    json_t *validation = job_validation(job);
    buffer_append(text, ",", text->size && text->data[text->size - 1] != '[');
    json_write(text, validation, 0);
    json_decref(validation);
}

static bool validate_batch(json_t *document, struct buffer *text, struct problem *problem)
{
    struct batch batch;
    if (!batch_read(&batch, document, problem))
        return false;
    buffer_printf(text, "%s", batch.array ? "{\"jobs\":[" : "");
    bool valid = batch_visit(&batch, (struct job_visitor){append_validation, text}, problem);
    buffer_printf(text, "%s\n", batch.array ? "]}" : "");
    return valid;
}

static bool validate_scan(json_t *document, struct buffer *text, struct problem *problem)
{
    struct expansion scan;
    buffer_printf(text, "{\"jobs\":[");
    bool valid = expansion_read(&scan, document, problem) &&
                 expansion_visit(&scan, (struct job_visitor){append_validation, text}, problem);
    buffer_printf(text, "]}\n");
    expansion_free(&scan);
    return valid;
}

static void validate_document(struct request *request)
{
    json_t *document = request_document(request);
    if (!document)
        return;
    struct buffer text = {0};
    struct problem problem = {0};
    bool is_scan = json_object_get(document, "vary");
    if ((is_scan ? validate_scan : validate_batch)(document, &text, &problem))
        reply_text(request, 200, TYPE_JSON, &text);
    else
        refuse_field(request, &problem);
    buffer_free(&text);
    json_decref(document);
}

void answer_validation(struct request *request)
{
    struct job job;
    if (!request->upload) {
        validate_document(request);
    } else if (upload_read_job(request, &job)) {
        reply_json(request, 200, job_validation(&job));
        job_free(&job);
    }
}
