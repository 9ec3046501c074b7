#include "common/scan/expansion.h"

#include "common/json.h"
#include "common/scan/grid.h"

#include <math.h>

static double bytes_of(const json_t *value)
{
    struct buffer text = {0};
    json_write(&text, value, 0);
    double bytes = (double)text.size;
    buffer_free(&text);
    return bytes;
}

/* The limit is on repetition. A file whose size lies in values that are each used once is as good
 * as a batch, which only the daemon's limit on a body bounds. */
static bool check_size(const struct expansion *scan, struct problem *problem)
{
    double points = (double)scan->points, given = bytes_of(scan->shared), a_job = given;
    const char *path;
    json_t *values;
    json_object_foreach (scan->vary, path, values) {
        double bytes = bytes_of(values);
        given += bytes;
        a_job += bytes / (double)json_array_size(values);
    }
    return points * a_job <= fmax(MAX_SCAN_BYTES, 2 * given) ||
           problem_set(problem, "",
                       "This scan's %ld jobs hold about %.0f kB each, and together pass the limit "
                       "of %d MiB. Vary fewer values, or shorten the job's tables.",
                       scan->points, a_job / 1000, MAX_SCAN_BYTES >> 20);
}

bool expansion_read(struct expansion *scan, json_t *request, struct problem *problem)
{
    struct fields fields = fields_open(request, "", problem);
    fields_allow(&fields, (const char *[]){"job", "vary", NULL});
    fields_require(&fields, "job", "the job that all points of the scan share");
    struct fields job = fields_child(&fields, "job");
    *scan = (struct expansion){.name = fields_string(&job, "name", MAX_NAME_BYTES),
                               .vary = fields_get(&fields, "vary")};
    scan->points = grid_check(scan->vary, problem);
    if (scan->points)
        scan->shared = grid_shared_job(scan->vary, job.object, problem);
    return scan->shared && check_size(scan, problem);
}

void expansion_free(struct expansion *scan)
{
    json_decref(scan->shared);
    *scan = (struct expansion){0};
}

json_t *expansion_job(const struct expansion *scan, long point, struct job *job,
                      struct problem *problem)
{
    json_t *given = grid_job(scan->vary, point, scan->shared, problem);
    if (!given || job_read(job, given, "/job", problem))
        return given;
    grid_explain(scan->vary, point, problem);
    json_decref(given);
    return nullptr;
}

bool expansion_visit(const struct expansion *scan, struct job_visitor visitor,
                     struct problem *problem)
{
    for (long point = 0; point < scan->points; point++) {
        struct job job;
        json_t *given = expansion_job(scan, point, &job, problem);
        if (!given)
            return false;
        visitor.visit(&job, visitor.context);
        job_free(&job);
        json_decref(given);
    }
    return true;
}
