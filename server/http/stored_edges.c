#include "server/http/stored_edges.h"

#include "common/job/network_spec.h"
#include "common/json.h"
#include "common/scan/batch.h"
#include "server/http/reply.h"
#include "server/http/results.h"

#include <math.h>

/* Each result is read in the daemon's one loop. */
enum { MOST_STORED_EDGES = 5000 };

static bool fill_in_edge(struct request *request, json_t *edge)
{
    double id = json_typed_number(json_object_get(edge, "job"));
    struct job_status status;
    if (!(id >= 1 && id < 1e15 && id == floor(id)))
        return refuse(request, 422, "The job of an edge must be the id of a stored job.");
    if (!jobs_status((long)id, &status))
        return refuse(request, 422, "There is no job %.0f. It may have been deleted.", id);
    json_t *result = status.state == JOB_SUCCEEDED ? load_result((long)id) : nullptr;
    if (!result)
        return refuse(request, 409, "Job %.0f has no final result: it is %s.", id,
                      job_state_names[status.state]);
    network_edge_take_result(edge, result);
    json_t *job = jobs_document((long)id), *name = json_object_get(job, "name");
    bool has_ends = json_object_get(edge, "from") || json_object_get(edge, "name");
    bool named = has_ends || !json_object_set(edge, "name", name);
    json_decref(job);
    json_decref(result);
    return named ||
           refuse(request, 422,
                  "Job %.0f has no name to tell its ligands. Name it like A~B, or give the "
                  "edge's from and to.",
                  id);
}

bool fill_in_stored_edges(struct request *request, json_t *document)
{
    struct batch batch;
    size_t filled = 0, index;
    json_t *edge;
    if (!batch_read(&batch, document, &(struct problem){}))
        return true;
    for (size_t i = 0; i < batch.count; i++) {
        json_t *system = json_object_get(batch_entry(&batch, i).value, "system");
        json_array_foreach (json_object_get(system, "edges"), index, edge) {
            if (!json_object_get(edge, "job") || json_object_get(edge, "value") ||
                json_object_get(edge, "verdict"))
                continue;
            if (++filled > MOST_STORED_EDGES)
                return refuse(request, 413, "The limit is %d stored jobs as edges.",
                              MOST_STORED_EDGES);
            if (!fill_in_edge(request, edge))
                return false;
        }
    }
    return true;
}
