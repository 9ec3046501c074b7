/* The routes of remote workers. See dispatch/remote.h. */
#include "server/http/handlers.h"

#include "common/memory.h"
#include "common/version.h"
#include "server/dispatch/remote.h"
#include "server/dispatch/slurm.h"
#include "server/http/holds.h"
#include "server/http/parameters.h"
#include "server/http/reply.h"
#include "server/http/stream.h"
#include "server/log.h"
#include "server/options.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_CAUSE_BYTES = 160, SECONDS_TO_ASK_AGAIN = 2 };

/* One at a time: each that gets a task leads to the next offer. The latest to come is first, so
 * that workers which are not needed stay idle, and leave. */
static void offer_task(void)
{
    holds_wake_latest(TOPIC_TASKS);
}

void lease_routes_open(void)
{
    remote_open(offer_task);
}

long workers_connected(void)
{
    return options.workers + remote_tasks_running(false) + remote_tasks_running(true) +
           holds_count_on(TOPIC_TASKS) + holds_count_on(TOPIC_REST);
}

static bool is_node_name(const char *name)
{
    static const char allowed[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.-_";
    return name && strlen(name) <= MAX_NODE_NAME && !name[strspn(name, allowed)];
}

static bool has_this_version(struct request *request, long slurm_job)
{
    const char *version = request_parameter(request, "version");
    if (version && !strcmp(version, DELTAF_VERSION))
        return true;
    char *reason = format_text("The service is version " DELTAF_VERSION ", and the worker is "
                               "%.40s. Install the same version on both.",
                               version ? version : "of no version");
    slurm_worker_refused(slurm_job, reason);
    refuse(request, 409, "%s", reason);
    free(reason);
    return false;
}

static void reply_lease(struct request *request, const struct remote_lease *remote)
{
    struct buffer text = {0};
    buffer_printf(&text,
                  "{\"id\":\"%ld\",\"lease_seconds\":%ld,\"stall_seconds\":%ld,"
                  "\"memory_mb\":%ld}\n",
                  remote->id, options.lease_seconds, options.stall_seconds, options.worker_memory);
    reply_text(request, 201, TYPE_JSON, &text);
}

/* Suspends the request, or answers it if its time is up. */
static void await_task(struct request *request, double seconds, double rest)
{
    if (seconds > 0 && !request->hold.begun && !hold_begin(request, TOPIC_TASKS))
        return;
    if (seconds <= 0 || request->hold.over) {
        reply_no_content(request);
        return;
    }
    request->hold.topic = rest ? TOPIC_REST : TOPIC_TASKS;
    hold_suspend(request, rest ? fmin(rest, seconds) : seconds);
}

void answer_new_lease(struct request *request)
{
    const char *name = request_parameter(request, "node");
    double wait = 0;
    long slurm_job = 0;
    if (!request_number(request, "wait", &wait) || !request_id(request, "slurm_job", &slurm_job) ||
        !has_this_version(request, slurm_job))
        return;
    if (!is_node_name(name)) {
        refuse(request, 400, "node must be up to %d letters, digits, dots, hyphens or underscores.",
               MAX_NODE_NAME);
        return;
    }
    double seconds = request->arrival + fmin(wait, MAX_WAIT_SECONDS) - loop_now();
    struct node *node = node_seen(name, fmax(seconds, 0) + SECONDS_TO_ASK_AGAIN);
    bool from_slurm = slurm_worker_arrived(slurm_job);
    double rest = node_rest_left(node);
    struct remote_lease *remote =
        rest || request->hold.over ? NULL : remote_take(node, request->caller.token, from_slurm);
    if (remote)
        reply_lease(request, remote);
    else
        await_task(request, seconds, rest);
    if (rest && request->hold.begun)
        offer_task(); /* it may have been woken in another's place */
}

static struct remote_lease *find_lease(struct request *request)
{
    struct remote_lease *remote = remote_renew(request->subject.first, request->caller.token);
    if (!remote)
        refuse(request, 410, "This lease has ended. Drop its task, and ask for another.");
    return remote;
}

/* The lease may end at any time, so it is looked up afresh for each block. */
struct download {
    long lease, token;
};

static enum flow write_order(void *context, struct buffer *text)
{
    const struct download *download = context;
    struct remote_lease *remote = remote_renew(download->lease, download->token);
    if (!remote)
        return FLOW_BREAKS;
    enum order_status status = text->size ? ORDER_CONTINUES : remote_read_order(remote, text);
    return status == ORDER_CONTINUES  ? FLOW_GOES_ON
           : status == ORDER_COMPLETE ? FLOW_ENDS
                                      : FLOW_BREAKS;
}

void answer_order(struct request *request)
{
    struct remote_lease *remote = find_lease(request);
    if (!remote)
        return;
    if (remote->stage != ORDER_UNREAD) {
        refuse(request, 409, "An order is sent only once. Give the lease back.");
        return;
    }
    if (!request_is_head(request))
        remote->stage = ORDER_BEING_READ;
    struct download *download = allocate(1, sizeof *download);
    *download = (struct download){remote->id, remote->token};
    reply_stream(request, "application/octet-stream", "",
                 (struct stream_source){write_order, free, download});
}

void answer_renewal(struct request *request)
{
    if (find_lease(request))
        reply_no_content(request);
}

void answer_outcome(struct request *request)
{
    struct remote_lease *remote = find_lease(request);
    struct problem problem = {0};
    if (remote && remote_finish(remote, body_next_piece, &request->body, &problem))
        reply_no_content(request);
    else if (remote)
        refuse(request, 422, "%s", problem.detail);
}

void answer_failure(struct request *request)
{
    struct remote_lease *remote = find_lease(request);
    if (!remote)
        return;
    const char *given = request_parameter(request, "cause");
    char *cause = format_text("%.*s", MAX_CAUSE_BYTES, given ? given : "failed");
    text_make_plain(cause);
    remote_fail(remote, cause);
    free(cause);
    reply_no_content(request);
}

void answer_return(struct request *request)
{
    struct remote_lease *remote = find_lease(request);
    if (!remote)
        return;
    remote_return(remote);
    reply_no_content(request);
}
