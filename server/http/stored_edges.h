/* A network's edges may be stored jobs. Their answers are copied in as it is submitted, so it
 * repeats without them. */
#pragma once

#include "server/http/request.h"

/* Fills in each edge of a job, or of a batch's jobs, that has a `job` and no answer yet. Refuses
 * the request if one has no result. */
bool fill_in_stored_edges(struct request *request, json_t *document);
