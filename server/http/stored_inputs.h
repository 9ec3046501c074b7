/* A network's edges and a fit's points may be stored jobs. Their answers are copied in as the job
 * is submitted, so it repeats without them. */
#pragma once

#include "server/http/request.h"

/* Fills in each edge or point of a job, or of a batch's jobs, that has a `job` and no answer yet. A
 * `scan` stands for the points of all its jobs. Refuses the request if one has no result. */
bool fill_in_stored_inputs(struct request *request, json_t *document);
