/* The state of the service as a whole: health, status, substances and metrics. */
#include "server/http/handlers.h"

#include "common/job/substances.h"
#include "common/memory.h"
#include "common/version.h"
#include "server/dispatch/lease.h"
#include "server/dispatch/obstacles.h"
#include "server/dispatch/queue.h"
#include "server/http/access.h"
#include "server/http/connections.h"
#include "server/http/holds.h"
#include "server/http/reply.h"
#include "server/log.h"
#include "server/options.h"
#include "server/store/folder.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <sys/statvfs.h>

static long replies[600]; /* by status */

void metrics_count_reply(unsigned status)
{
    if (status && status < COUNT_OF(replies))
        replies[status]++;
}

void answer_health(struct request *request)
{
    struct buffer text = {0};
    buffer_printf(&text, "{\"status\":\"ok\",\"version\":\"" DELTAF_VERSION "\",\"auth\":%s}\n",
                  access_needs_tokens() ? "true" : "false");
    reply_text(request, 200, TYPE_JSON, &text);
}

void answer_status(struct request *request)
{
    json_t *jobs = json_object();
    for (enum job_state state = 0; state < JOB_STATES; state++)
        json_object_set_new(jobs, job_state_names[state], json_integer(jobs_count(state)));
    reply_json(request, 200,
               json_pack("{ss ss so s{si si} ss? sI}", "user", request->caller.user, "role",
                         role_names[request->caller.role], "jobs", jobs, "workers", "total",
                         (int)workers_connected(), "busy", (int)queue_tasks_running(), "blocked",
                         obstacle_reason(), "max_upload_bytes",
                         (json_int_t)options.max_upload << 20));
}

void answer_substances(struct request *request)
{
    reply_json(request, 200, json_deep_copy(substances_document()));
}

static void describe(struct buffer *out, const char *name, const char *type, const char *help)
{
    buffer_printf(out, "# HELP deltaf_%s %s\n# TYPE deltaf_%s %s\n", name, help, name, type);
}

static void append_plain_metrics(struct buffer *out)
{
    struct lease_totals tasks = leases_totals();
    struct stat file = {0};
    struct statvfs disk = {0};
    char *path = folder_file(DATABASE_FILE);
    stat(path, &file);
    statvfs(path, &disk);
    free(path);
    const struct {
        const char *name, *type, *help;
        double value;
    } metrics[] = {
        {"workers", "gauge", "Workers, local and remote.", workers_connected()},
        {"workers_busy", "gauge", "Workers with a task.", queue_tasks_running()},
        {"queue_blocked", "gauge", "1 while no job can go on.", obstacle_reason() != NULL},
        {"tasks_finished_total", "counter", "Tasks that workers finished.", tasks.finished},
        {"tasks_lost_total", "counter", "Tasks whose worker crashed or hung.", tasks.failed},
        {"task_cpu_seconds_total", "counter", "CPU time of finished tasks.", tasks.cpu_seconds},
        {"http_connections", "gauge", "Open connections.", connections_open()},
        {"http_held_requests", "gauge", "Open long polls, event streams and large submissions.",
         holds_count()},
        {"log_lines_dropped_total", "counter", "Lines that the log did not take.",
         log_lines_dropped()},
        {"database_bytes", "gauge", "Size of the database.", file.st_size},
        {"disk_free_bytes", "gauge", "Room on its disk.", (double)disk.f_bavail * disk.f_frsize},
    };
    for (size_t i = 0; i < COUNT_OF(metrics); i++) {
        describe(out, metrics[i].name, metrics[i].type, metrics[i].help);
        buffer_printf(out, "deltaf_%s %.15g\n", metrics[i].name, metrics[i].value);
    }
}

void answer_metrics(struct request *request)
{
    struct buffer out = {0};
    describe(&out, "jobs", "gauge", "Stored jobs.");
    for (enum job_state state = 0; state < JOB_STATES; state++)
        buffer_printf(&out, "deltaf_jobs{state=\"%s\"} %ld\n", job_state_names[state],
                      jobs_count(state));
    describe(&out, "http_requests_total", "counter", "Requests answered.");
    for (size_t status = 0; status < COUNT_OF(replies); status++)
        if (replies[status])
            buffer_printf(&out, "deltaf_http_requests_total{code=\"%zu\"} %ld\n", status,
                          replies[status]);
    append_plain_metrics(&out);
    reply_text(request, 200, "text/plain; version=0.0.4; charset=utf-8", &out);
}
