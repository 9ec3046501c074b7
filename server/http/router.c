#include "server/http/router.h"

#include "common/memory.h"
#include "server/dispatch/queue.h"
#include "server/http/access.h"
#include "server/http/handlers.h"
#include "server/http/intake.h"
#include "server/http/parameters.h"
#include "server/http/reply.h"
#include "server/http/upload.h"
#include "server/store/folder.h"
#include "server/store/receipts.h"
#include "server/store/sweeper.h"

#include <sodium.h>
#include <string.h>

#define PARAMETERS(...) .parameters = ((const char *const[]){__VA_ARGS__, NULL})

static const struct route {
    const char *method;
    const char *path; /* a star stands for an id */
    enum role role;   /* the least that may call it */
    bool urgent;      /* must work on a full disk, so it may use up the reserve */
    enum upload_use files;
    enum intake_use jobs;
    size_t body_limit; /* if not MAX_BODY_BYTES */
    answer_handler *answer;
    change_handler *change;
    const char *const *parameters;
} routes[] = {
    {"GET", "/v1/jobs/*", ROLE_VIEWER, .answer = answer_job, PARAMETERS("wait")},
    {"GET", "/v1/jobs", ROLE_VIEWER, .answer = answer_job_list,
     PARAMETERS("state", "tag", "owner", "verdict", "scan", "q", "sort", "order", "fold", "format",
                "limit", "after")},
    {"GET", "/v1/jobs/*/result", ROLE_VIEWER, .answer = answer_result},
    {"GET", "/v1/jobs/*/given", ROLE_VIEWER, .answer = answer_given},
    {"GET", "/v1/jobs/*/plots", ROLE_VIEWER, .answer = answer_plots},
    {"GET", "/v1/jobs/*/report.html", ROLE_VIEWER, .answer = answer_report},
    {"GET", "/v1/jobs/*/work.csv", ROLE_VIEWER, .answer = answer_work_csv, PARAMETERS("step")},
    {"GET", "/v1/jobs/*/difference", ROLE_VIEWER, .answer = answer_difference, PARAMETERS("from")},
    {"POST", "/v1/validate", ROLE_VIEWER, .answer = answer_validation, .files = UPLOAD_COUNTED,
     .jobs = INTAKE_VALIDATION},
    {"POST", "/v1/preview", ROLE_MEMBER, .answer = answer_preview, .files = UPLOAD_PREVIEWED,
     PARAMETERS("wait")},
    {"POST", "/v1/jobs", ROLE_MEMBER, .change = submit_jobs, .answer = answer_submission,
     .files = UPLOAD_KEPT, .jobs = INTAKE_BATCH},
    {"POST", "/v1/jobs/cancel", ROLE_MEMBER, .change = cancel_selection, .answer = answer_cancelled,
     .urgent = true},
    {"POST", "/v1/jobs/delete", ROLE_MEMBER, .change = delete_selection, .answer = answer_deleted,
     .urgent = true},
    {"PATCH", "/v1/jobs/*", ROLE_MEMBER, .change = relabel_job, .answer = answer_job},
    {"POST", "/v1/jobs/*/cancel", ROLE_MEMBER, .change = cancel_job, .answer = answer_job,
     .urgent = true},
    {"POST", "/v1/jobs/*/retry", ROLE_MEMBER, .change = retry_job, .answer = answer_job},
    {"POST", "/v1/jobs/*/extend", ROLE_MEMBER, .change = extend_job, .answer = answer_job},
    {"DELETE", "/v1/jobs/*", ROLE_MEMBER, .change = delete_job, .answer = reply_no_content,
     .urgent = true},

    {"GET", "/v1/scans", ROLE_VIEWER, .answer = answer_scan_list, PARAMETERS("limit", "after")},
    {"GET", "/v1/scans/*", ROLE_VIEWER, .answer = answer_scan, PARAMETERS("format", "figures")},
    {"POST", "/v1/scans", ROLE_MEMBER, .change = submit_scan, .answer = answer_new_scan,
     .jobs = INTAKE_SCAN},
    {"PATCH", "/v1/scans/*", ROLE_MEMBER, .change = rename_scan, .answer = answer_scan},
    {"POST", "/v1/scans/*/cancel", ROLE_MEMBER, .change = cancel_scan, .answer = answer_scan,
     .urgent = true},
    {"DELETE", "/v1/scans/*", ROLE_MEMBER, .change = delete_scan, .answer = reply_no_content,
     .urgent = true},

    {"GET", "/v1/tokens", ROLE_ADMIN, .answer = answer_token_list},
    {"POST", "/v1/tokens", ROLE_ADMIN, .change = create_token, .answer = answer_new_token},
    {"DELETE", "/v1/tokens/*", ROLE_ADMIN, .change = revoke_token, .answer = answer_revocation,
     .urgent = true},

    {"POST", "/v1/leases", ROLE_WORKER, .answer = answer_new_lease,
     PARAMETERS("version", "node", "slurm_job", "wait")},
    {"GET", "/v1/leases/*/order", ROLE_WORKER, .answer = answer_order},
    {"POST", "/v1/leases/*/renew", ROLE_WORKER, .answer = answer_renewal},
    {"POST", "/v1/leases/*/outcome", ROLE_WORKER, .answer = answer_outcome,
     .body_limit = MAX_OUTCOME_BYTES},
    {"POST", "/v1/leases/*/failure", ROLE_WORKER, .answer = answer_failure, PARAMETERS("cause")},
    {"DELETE", "/v1/leases/*", ROLE_WORKER, .answer = answer_return},

    {"GET", "/v1/events", ROLE_VIEWER, .answer = answer_events, PARAMETERS("job")},
    {"GET", "/v1/substances", ROLE_VIEWER, .answer = answer_substances},
    {"GET", "/v1/status", ROLE_VIEWER, .answer = answer_status},
    {"GET", "/v1/openapi.json", ROLE_VIEWER, .answer = answer_openapi},
    {"GET", "/v1/health", ROLE_NONE, .answer = answer_health},
    {"GET", "/metrics", ROLE_NONE, .answer = answer_metrics},

    {"GET", "/", ROLE_NONE, .answer = answer_dashboard},
    {"GET", "/web/examples.json", ROLE_NONE, .answer = answer_examples},
    {"GET", "/schema/*", ROLE_NONE, .answer = answer_dashboard},
    {"GET", "/web/*", ROLE_NONE, .answer = answer_dashboard},
    {"GET", "/web/*/*", ROLE_NONE, .answer = answer_dashboard},
};

static bool matches(const char *pattern, const char *path, long *id)
{
    for (; *pattern; pattern++) {
        size_t length = *pattern == '*' ? strcspn(path, "/") : *pattern == *path;
        if (!length)
            return false;
        if (*pattern == '*')
            *id = id_from_text(path, length);
        path += length;
    }
    return !*path;
}

static void refuse_route(struct request *request)
{
    struct buffer allowed = {0};
    for (const struct route *route = routes; route < routes + COUNT_OF(routes); route++)
        if (matches(route->path, request->path, &(long){0}) &&
            !(allowed.size && strstr(allowed.data, route->method)))
            buffer_printf(&allowed, "%s%s", allowed.size ? ", " : "", route->method);
    if (allowed.size) {
        refuse(request, 405, "This path takes %s.", allowed.data);
        reply_header(request, "Allow", "%s", allowed.data);
    } else {
        refuse(request, 404, "There is no such route. /v1/openapi.json lists them all.");
    }
    buffer_free(&allowed);
}

/* A reply that rests on a failed read is withdrawn. */
static void check_reads(struct request *request)
{
    enum store_status status = store_check();
    if (status != STORE_OK)
        refuse_for_storage(request, status, store_failure());
}

void router_admit(struct request *request)
{
    const char *method = request_is_head(request) ? "GET" : request->method;
    const struct route *route = routes, *end = routes + COUNT_OF(routes);
    while (route < end && (strcmp(route->method, method) != 0 ||
                           !matches(route->path, request->path, &request->subject.first)))
        route++;
    request->route = route < end ? route : NULL;
    request->subject.count = 1;
    request->body_limit = route < end && route->body_limit ? route->body_limit : MAX_BODY_BYTES;
    request->routine = route < end && route->role == ROLE_WORKER;
    if (access_admit(request, route < end ? route->role : ROLE_NONE)) {
        if (route == end)
            refuse_route(request);
        else if (route->role != ROLE_NONE)
            request_allow_parameters(request, route->parameters);
    }
    check_reads(request);
    if (!request->status && route < end && route->files && request_is_multipart(request))
        upload_begin(request, route->files);
}

static void digest_request(const struct request *request, unsigned char digest[DIGEST_SIZE])
{
    crypto_generichash_state state;
    crypto_generichash_init(&state, NULL, 0, DIGEST_SIZE);
    crypto_generichash_update(&state, (unsigned char *)request->path, strlen(request->path) + 1);
    crypto_generichash_update(&state, (unsigned char *)request->body.bytes, request->body.size);
    if (request->upload) {
        upload_digest(request, digest);
        crypto_generichash_update(&state, digest, DIGEST_SIZE);
    }
    crypto_generichash_final(&state, digest, DIGEST_SIZE);
}

/* Makes the route's change, unless an earlier request with the same key has made it. */
static bool change_once(struct request *request)
{
    const char *key =
        strcmp(request->method, "POST") ? NULL : request_header(request, "Idempotency-Key");
    if (!key)
        return request->route->change(request);
    if (strlen(key) > MAX_IDEMPOTENCY_KEY_BYTES)
        return refuse(request, 400, "Idempotency-Key is longer than the limit of %d bytes.",
                      MAX_IDEMPOTENCY_KEY_BYTES);
    struct receipt receipt, earlier;
    digest_request(request, receipt.digest);
    request->repeated = receipts_find(request->caller.user, key, &earlier);
    if (request->repeated) {
        request->subject = earlier.subject;
        return !memcmp(receipt.digest, earlier.digest, DIGEST_SIZE) ||
               refuse(request, 422,
                      "This Idempotency-Key was used for a different request. Use a new key.");
    }
    if (!request->route->change(request))
        return false;
    receipt.subject = request->subject;
    receipts_add(request->caller.user, key, &receipt);
    return true;
}

static enum store_status try_change(struct request *request, bool *accepted)
{
    store_begin();
    *accepted = change_once(request);
    return *accepted ? store_commit() : store_rollback();
}

static bool commit_change(struct request *request)
{
    bool accepted;
    enum store_status status = try_change(request, &accepted);
    if (status == STORE_FULL && request->route->urgent && folder_release_reserve())
        status = try_change(request, &accepted);
    if (status != STORE_OK)
        return refuse_for_storage(request, status, store_failure());
    queue_catch_up();
    /* It may have deleted jobs, or used up the reserve. */
    if (accepted && request->route->urgent)
        sweeper_wake();
    return accepted;
}

void router_answer(struct request *request)
{
    const struct route *route = request->route;
    /* Its token may have been revoked while it was arriving or waiting. */
    bool delayed = request->body.size || request->upload || request->hold.begun;
    if ((!delayed || access_admit(request, route->role)) &&
        (!route->jobs || request->upload || intake_advance(request, route->jobs)) &&
        (!route->change || commit_change(request)))
        route->answer(request);
    check_reads(request);
}
