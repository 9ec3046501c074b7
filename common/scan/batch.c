#include "common/scan/batch.h"

#include "common/fields.h"

#include <stdint.h>

bool batch_read(struct batch *batch, json_t *document, struct problem *problem)
{
    *batch = (struct batch){.document = document, .prefix = "", .count = 1};
    struct fields fields = {.object = document, .problem = problem};
    if (json_is_array(document)) {
        batch->array = document;
    } else if (json_object_get(document, "jobs") || fields_get(&fields, "jobs")) {
        fields_allow(&fields, (const char *[]){"jobs", NULL});
        batch->array = fields_array(&fields, "jobs", SIZE_MAX);
        batch->prefix = "/jobs";
    } else {
        return true;
    }
    batch->count = json_array_size(batch->array);
    if (batch->count < 1 || batch->count > MAX_BATCH_JOBS)
        problem_set(problem, batch->prefix,
                    "This batch has %zu jobs. It needs at least 1, and the limit is %d.",
                    batch->count, MAX_BATCH_JOBS);
    return !problem_found(problem);
}

struct batch_entry batch_entry(const struct batch *batch, size_t index)
{
    struct batch_entry entry = {.value = batch->document};
    if (batch->array) {
        entry.value = json_array_get(batch->array, index);
        snprintf(entry.pointer, sizeof entry.pointer, "%s/%zu", batch->prefix, index);
    }
    return entry;
}

json_t *batch_job(const struct batch *batch, size_t index, struct job *job, struct problem *problem)
{
    struct batch_entry entry = batch_entry(batch, index);
    return job_read(job, entry.value, entry.pointer, problem) ? json_incref(entry.value) : nullptr;
}

bool batch_visit(const struct batch *batch, struct job_visitor visitor, struct problem *problem)
{
    for (size_t i = 0; i < batch->count; i++) {
        struct job job;
        json_t *given = batch_job(batch, i, &job, problem);
        if (!given)
            return false;
        visitor.visit(&job, visitor.context);
        job_free(&job);
        json_decref(given);
    }
    return true;
}
