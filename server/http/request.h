/* One HTTP request, from its headers to the end of its reply. */
#pragma once

#include "server/http/body.h"
#include "server/loop.h"
#include "server/store/jobs.h"
#include "server/store/tokens.h"

#include <microhttpd.h>

/* See holds.h. */
struct hold {
    bool begun, suspended;
    bool over; /* the client has left, its token was revoked, or the daemon is stopping */
    long topic;
    struct timer timer;
    struct watch hang_up;
    LIST_ENTRY(request) link;
};

struct request {
    struct MHD_Connection *connection;
    char *method, *path;
    double arrival;
    const struct route *route;
    struct caller caller;
    /* What it is about: at first the id in its path, then whatever it has made. */
    struct span subject;
    bool repeated; /* its Idempotency-Key has been seen before */
    struct body body;
    size_t body_limit;
    bool routine;          /* not worth a line in the log unless it is refused */
    struct upload *upload; /* NULL unless the body is a form: see upload.h */
    struct intake *intake; /* NULL unless its jobs are being read: see intake.h */
    long preview;          /* the job that lasts as long as this request, or 0 */
    size_t discarded;      /* bytes that came after its refusal */
    struct hold hold;
    unsigned status;               /* 0 until there is a reply */
    struct MHD_Response *response; /* until it has been queued */
};

/* NULL if absent or empty. */
const char *request_header(const struct request *request, const char *name);
const char *request_parameter(const struct request *request, const char *name);

bool request_is_head(const struct request *request);
bool request_is_multipart(const struct request *request);

/* 0 without a Content-Length. */
size_t request_declared_length(const struct request *request);
