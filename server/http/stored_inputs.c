#include "server/http/stored_inputs.h"

#include "common/job/fit_spec.h"
#include "common/job/network_spec.h"
#include "common/json.h"
#include "common/memory.h"
#include "common/scan/batch.h"
#include "server/http/reply.h"
#include "server/http/results.h"
#include "server/store/scans.h"

#include <math.h>

/* Each result is read in the daemon's one loop. */
enum { MOST_STORED_INPUTS = 5000 };

/* 0 if it is none. */
static long id_at(const json_t *object, const char *key)
{
    double id = json_typed_number(json_object_get(object, key));
    return id >= 1 && id < 1e15 && id == floor(id) ? (long)id : 0;
}

static bool take_edge(struct request *request, json_t *edge, long id, const json_t *result)
{
    network_edge_take_result(edge, result);
    json_t *job = jobs_document(id), *name = json_object_get(job, "name");
    bool has_ends = json_object_get(edge, "from") || json_object_get(edge, "name");
    bool named = has_ends || !json_object_set(edge, "name", name);
    json_decref(job);
    return named || refuse(request, 422,
                           "Job %ld has no name to tell its ligands. Name it like A~B, or give the "
                           "edge's from and to.",
                           id);
}

static bool take_point(struct request *request, json_t *point, long id, const json_t *result)
{
    return fit_point_take_result(point, result) ||
           refuse(request, 422, "Job %ld does not suit. " UNFIT_RESULT, id);
}

static const struct input_kind {
    const char *key, *noun;
    bool (*take)(struct request *request, json_t *entry, long id, const json_t *result);
} kinds[] = {{"edges", "an edge", take_edge}, {"points", "a point", take_point}};

static bool fill_in(struct request *request, json_t *entry, const struct input_kind *kind)
{
    long id = id_at(entry, "job");
    struct job_status status;
    if (!id)
        return refuse(request, 422, "The job of %s must be the id of a stored job.", kind->noun);
    if (!jobs_status(id, &status))
        return refuse(request, 422, "There is no job %ld. It may have been deleted.", id);
    json_t *result = status.state == JOB_SUCCEEDED ? load_result(id) : nullptr;
    if (!result)
        return refuse(request, 409, "Job %ld has no final result: it is %s.", id,
                      job_state_names[status.state]);
    bool taken = kind->take(request, entry, id, result);
    json_decref(result);
    return taken;
}

static bool list_scan(struct request *request, json_t *system)
{
    struct scan scan;
    struct job_status status;
    if (json_object_get(system, "points"))
        return refuse(request, 422, "Give points or a scan, not both.");
    if (!scans_find(id_at(system, "scan"), &scan))
        return refuse(request, 422, "There is no such scan. It may have been deleted.");
    json_t *points = json_array();
    for (long id = scan.jobs.first; id < scan.jobs.first + scan.jobs.count; id++)
        if (jobs_status(id, &status))
            json_array_append_new(points, json_pack("{so}", "job", json_sprintf("%ld", id)));
    json_object_set_new(system, "points", points);
    json_object_del(system, "scan");
    return true;
}

static bool lacks_answer(const json_t *entry)
{
    return json_object_get(entry, "job") && !json_object_get(entry, "value") &&
           !json_object_get(entry, "verdict");
}

bool fill_in_stored_inputs(struct request *request, json_t *document)
{
    struct batch batch;
    size_t filled = 0, index;
    json_t *entry;
    if (!batch_read(&batch, document, &(struct problem){}))
        return true;
    for (size_t i = 0; i < batch.count; i++) {
        json_t *system = json_object_get(batch_entry(&batch, i).value, "system");
        if (json_object_get(system, "scan") && !list_scan(request, system))
            return false;
        for (const struct input_kind *kind = kinds; kind < kinds + COUNT_OF(kinds); kind++)
            json_array_foreach (json_object_get(system, kind->key), index, entry) {
                if (!lacks_answer(entry))
                    continue;
                if (++filled > MOST_STORED_INPUTS)
                    return refuse(request, 413, "The limit is %d stored jobs as inputs.",
                                  MOST_STORED_INPUTS);
                if (!fill_in(request, entry, kind))
                    return false;
            }
    }
    return true;
}
