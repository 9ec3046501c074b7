/* Reads the jobs in a request's body: one, a batch or a scan.
 *
 * Thousands of jobs take seconds to read, so that is done before the transaction, in slices between
 * which the loop serves others. Only one request at a time goes beyond its first slice, which
 * bounds the memory that they take. */
#pragma once

#include "common/scan/expansion.h"
#include "server/http/request.h"
#include "server/store/job_text.h"

enum intake_use { INTAKE_NONE, INTAKE_BATCH, INTAKE_SCAN, INTAKE_VALIDATION /* of either */ };

struct intake {
    json_t *document;
    bool is_scan;
    struct expansion scan;
    struct batch batch;
    size_t count, read;        /* jobs. There are none if the document as a whole is refused */
    struct problem problem;    /* for the route's handler to report */
    struct job_text *texts;    /* unless they are only validated */
    struct buffer validations; /* or else those, with commas between */
};

/* True once request->intake has all jobs, or its problem. Otherwise the request has been refused,
 * or is suspended until the next call. */
bool intake_advance(struct request *request, enum intake_use use);
void intake_end(struct request *request);
