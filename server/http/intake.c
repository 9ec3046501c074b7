#include "server/http/intake.h"

#include "common/job/validation.h"
#include "common/json.h"
#include "common/memory.h"
#include "server/http/holds.h"
#include "server/http/parameters.h"
#include "server/http/reply.h"
#include "server/http/stored_inputs.h"

#include <stdlib.h>

static constexpr double slice_seconds = 0.02;
static constexpr double rest_seconds = 0.001;

/* The request that may go beyond its first slice. */
static const struct request *current;

static bool begin(struct request *request, enum intake_use use)
{
    json_t *document = request_document(request);
    if (!document || !fill_in_stored_inputs(request, document)) {
        json_decref(document);
        return false;
    }
    struct intake *intake = request->intake = allocate(1, sizeof *intake);
    intake->document = document;
    intake->is_scan = use == INTAKE_VALIDATION ? json_object_get(document, "vary") != nullptr
                                               : use == INTAKE_SCAN;
    if (intake->is_scan ? expansion_read(&intake->scan, document, &intake->problem)
                        : batch_read(&intake->batch, document, &intake->problem))
        intake->count = intake->is_scan ? (size_t)intake->scan.points : intake->batch.count;
    if (use != INTAKE_VALIDATION)
        intake->texts = allocate(intake->count, sizeof *intake->texts);
    return true;
}

static void append_validation(struct buffer *text, const struct job *job)
{
    json_t *validation = job_validation(job);
    buffer_append(text, ",", text->size > 0);
    json_write(text, validation, 0);
    json_decref(validation);
}

static void read_next(struct intake *intake)
{
    struct job job;
    json_t *given = intake->is_scan
                        ? expansion_job(&intake->scan, (long)intake->read, &job, &intake->problem)
                        : batch_job(&intake->batch, intake->read, &job, &intake->problem);
    if (!given)
        return;
    if (intake->texts)
        intake->texts[intake->read] = job_text_of(&job, given);
    else
        append_validation(&intake->validations, &job);
    intake->read++;
    job_free(&job);
    json_decref(given);
}

/* True if nothing is left to read. */
static bool read_slice(struct intake *intake)
{
    double end = loop_now() + slice_seconds;
    while (intake->read < intake->count && !problem_found(&intake->problem)) {
        if (intake->read && loop_now() > end)
            return false;
        read_next(intake);
    }
    return true;
}

static bool is_kept_waiting(const struct request *request)
{
    return current && current != request;
}

bool intake_advance(struct request *request, enum intake_use use)
{
    if (request->hold.over)
        return refuse(request, 503, "The request was broken off, and nothing was stored.");
    if (!request->hold.begun || !is_kept_waiting(request)) {
        if (!request->intake && !begin(request, use))
            return false;
        if (read_slice(request->intake))
            return true;
    }
    if (!request->hold.begun && !hold_begin(request, TOPIC_INTAKE))
        return false;
    if (is_kept_waiting(request)) {
        intake_end(request);
        hold_suspend(request, MAX_WAIT_SECONDS);
    } else {
        current = request;
        hold_suspend(request, rest_seconds);
    }
    return false;
}

void intake_end(struct request *request)
{
    struct intake *intake = request->intake;
    if (!intake)
        return;
    for (size_t i = 0; intake->texts && i < intake->read; i++)
        job_text_free(&intake->texts[i]);
    free(intake->texts);
    buffer_free(&intake->validations);
    expansion_free(&intake->scan);
    json_decref(intake->document);
    free(intake);
    request->intake = nullptr;
    if (current == request) {
        current = nullptr;
        holds_wake(TOPIC_INTAKE);
    }
}
