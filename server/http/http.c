#include "server/http/http.h"

#include "common/memory.h"
#include "server/http/connections.h"
#include "server/http/handlers.h"
#include "server/http/holds.h"
#include "server/http/intake.h"
#include "server/http/reply.h"
#include "server/http/router.h"
#include "server/http/upload.h"
#include "server/log.h"
#include "server/options.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

enum {
    /* Most clients see a refusal only if their whole body has been read. Up to here it is. */
    MOST_DISCARDED_BYTES = 16 * MAX_BODY_BYTES,
    /* Room for connections that are displaced, or closed but not cleaned up yet. */
    CLOSING_CONNECTIONS = 2 * MOST_DISPLACED,
    FAREWELL_TURNS = 16,
};

static void run(void *unused);

static struct MHD_Daemon *server;
static struct watch activity = {.call = run};
static struct timer next_run = {.call = run};
static char *certificate, *private_key;

static void run(void *unused)
{
    (void)unused;
    timer_stop(&next_run);
    MHD_run(server);
    MHD_UNSIGNED_LONG_LONG milliseconds;
    if (!next_run.active && MHD_get_timeout(server, &milliseconds) == MHD_YES)
        timer_start(&next_run, 1e-3 * milliseconds);
}

static void run_soon(void)
{
    timer_start(&next_run, 0);
}

static enum MHD_Result send_reply(struct request *request)
{
    /* Any other request that is suspended has no more use for its body. */
    if (request->hold.suspended && request->hold.topic == TOPIC_INTAKE)
        return MHD_YES;
    intake_end(request);
    upload_end(request);
    body_free(&request->body);
    if (!request->response)
        return request->hold.suspended ? MHD_YES : MHD_NO;
    connection_set_replying(request->connection, true);
    enum MHD_Result queued =
        MHD_queue_response(request->connection, request->status, request->response);
    MHD_destroy_response(request->response);
    request->response = NULL;
    return queued;
}

static void refuse_large_body(struct request *request)
{
    refuse(request, 413, "The body is larger than the limit of %zu bytes (%zu MiB).",
           request->body_limit, request->body_limit >> 20);
}

static void refuse_if_displaced(struct request *request)
{
    if (request->status || !connection_is_displaced(request->connection))
        return;
    refuse(request, 503, CONNECTION_LIMIT_DETAIL, options.max_connections);
    reply_header(request, "Retry-After", "5");
    reply_header(request, "Connection", "close");
}

static enum MHD_Result take_headers(struct request *request)
{
    size_t length = request_declared_length(request);
    router_admit(request);
    refuse_if_displaced(request);
    if (!request->status && !request->upload && length > request->body_limit)
        refuse_large_body(request);
    /* A reply at this point closes the connection, so it is kept for when a body can be spared. */
    bool early = length > MOST_DISCARDED_BYTES || request_header(request, "Expect");
    return request->status && early ? send_reply(request) : MHD_YES;
}

static enum MHD_Result take_body(struct request *request, const char *bytes, size_t size)
{
    if (request->status)
        request->discarded += size;
    else if (request->upload)
        upload_take(request, bytes, size);
    else if (request->body.size + size > request->body_limit)
        refuse_large_body(request);
    else if (!body_append(&request->body, bytes, size))
        refuse_for_scratch_file(request);
    if (request->status)
        upload_end(request);
    return request->discarded > MOST_DISCARDED_BYTES ? MHD_NO : MHD_YES;
}

/* Called for the headers, for each piece of the body, at its end, and after each suspension. */
static enum MHD_Result handle(void *unused, struct MHD_Connection *connection, const char *path,
                              const char *method, const char *version, const char *bytes,
                              size_t *size, void **context)
{
    (void)unused, (void)version;
    connection_touch(connection);
    struct request *request = *context;
    if (!request) {
        request = *context = allocate(1, sizeof *request);
        *request = (struct request){.connection = connection,
                                    .method = duplicate(method, strlen(method) + 1),
                                    .path = duplicate(path, strlen(path) + 1),
                                    .arrival = loop_now()};
        return take_headers(request);
    }
    refuse_if_displaced(request);
    if (*size) {
        size_t taken = *size;
        *size = 0;
        return take_body(request, bytes, taken);
    }
    if (!request->status && request->upload)
        upload_finish(request);
    if (!request->status && !body_finish(&request->body))
        refuse_for_scratch_file(request);
    if (!request->status)
        router_answer(request);
    return send_reply(request);
}

static void complete(void *unused, struct MHD_Connection *connection, void **context,
                     enum MHD_RequestTerminationCode code)
{
    (void)unused, (void)code;
    struct request *request = *context;
    if (!request)
        return;
    /* The query is left out: it is where a careless client would put a token. */
    if (!request->routine || request->status >= 400)
        log_event("request", "method=%s path=%s status=%d ms=%f user=%s client=%s", request->method,
                  request->path, (long)request->status, 1e3 * (loop_now() - request->arrival),
                  request->caller.user, connection_client(connection));
    metrics_count_reply(request->status);
    connection_set_replying(connection, false);
    hold_end(request);
    preview_end(request);
    intake_end(request);
    upload_end(request);
    body_free(&request->body);
    if (request->response)
        MHD_destroy_response(request->response);
    free(request->method);
    free(request->path);
    free(request);
    *context = NULL;
}

static bool read_pem(const char *path, char **text, struct problem *problem)
{
    FILE *file = fopen(path, "re");
    if (!file)
        return problem_set(problem, "", "Cannot read %s: %s.", path, strerror(errno));
    if (getdelim(text, &(size_t){0}, '\0', file) < 0)
        problem_set(problem, "", "Cannot read %s: it is empty or not a file.", path);
    fclose(file);
    return !problem_found(problem);
}

/* A connection may have two scratch files beside its socket, and a worker one beside its pipes. */
static bool reserve_descriptors(struct problem *problem)
{
    rlim_t needed = 3 * (options.max_connections + CLOSING_CONNECTIONS) + 3 * options.workers + 64;
    struct rlimit limit = {0};
    getrlimit(RLIMIT_NOFILE, &limit);
    if (limit.rlim_cur >= needed)
        return true;
    limit.rlim_cur = needed;
    return setrlimit(RLIMIT_NOFILE, &limit) == 0 ||
           problem_set(problem, "",
                       "%lu open files are needed, and the system allows %lu. Raise that limit "
                       "(ulimit -Hn), or lower --max-connections.",
                       needed, limit.rlim_max);
}

bool http_open(const struct listener *listener, struct problem *problem)
{
    bool tls = options.tls_cert;
    if (!reserve_descriptors(problem) ||
        (tls && !(read_pem(options.tls_cert, &certificate, problem) &&
                  read_pem(options.tls_key, &private_key, problem))))
        return false;
    struct MHD_OptionItem settings[] = {
        {MHD_OPTION_LISTEN_SOCKET, listener->socket, NULL},
        {MHD_OPTION_CONNECTION_LIMIT, options.max_connections + CLOSING_CONNECTIONS, NULL},
        {MHD_OPTION_CONNECTION_TIMEOUT, IDLE_CONNECTION_SECONDS, NULL},
        {MHD_OPTION_NOTIFY_COMPLETED, (intptr_t)complete, NULL},
        {MHD_OPTION_NOTIFY_CONNECTION, (intptr_t)connection_notify, NULL},
        {tls ? MHD_OPTION_HTTPS_MEM_CERT : MHD_OPTION_END, 0, certificate},
        {MHD_OPTION_HTTPS_MEM_KEY, 0, private_key},
        {MHD_OPTION_HTTPS_PRIORITIES, 0, "NORMAL:-VERS-TLS1.0:-VERS-TLS1.1"},
        {MHD_OPTION_END, 0, NULL},
    };
    server = MHD_start_daemon(MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME | (tls ? MHD_USE_TLS : 0), 0,
                              NULL, NULL, handle, NULL, MHD_OPTION_ARRAY, settings, MHD_OPTION_END);
    if (!server)
        return problem_set(problem, "", "Cannot start the HTTP server.%s",
                           tls ? " Are --tls-cert and --tls-key a matching pair in PEM form?" : "");
    holds_open(run_soon);
    events_open();
    lease_routes_open();
    int descriptor = MHD_get_daemon_info(server, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd;
    return watch_start(&activity, descriptor, EPOLLIN) ||
           problem_set(problem, "", "Cannot watch the HTTP server: %s.", strerror(errno));
}

void http_close(void)
{
    if (!server)
        return;
    holds_close();
    for (int turn = 0; turn < FAREWELL_TURNS && holds_count(); turn++)
        MHD_run(server);
    watch_stop(&activity);
    MHD_stop_daemon(server);
}
