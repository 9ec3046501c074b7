#include "worker/cli/deliver.h"

#include "common/json.h"
#include "common/scan/table.h"
#include "worker/cli/commands.h"
#include "worker/cli/display_whole.h"
#include "worker/cli/progress_bar.h"
#include "worker/cli/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool has_state(const json_t *record, const char *state)
{
    return !strcmp(string_at(record, "state"), state);
}

static bool is_unfinished(const json_t *record)
{
    return has_state(record, "queued") || has_state(record, "running");
}

/* The record, once the job has ended or it is time to draw the bar again. */
static json_t *poll_job(struct service *service, const char *id)
{
    return service_get(service,
                       phrase_of("/v1/jobs/%s?wait=%g", id, progress_is_shown() ? 0.5 : 20).text);
}

/* The job's last record. It is number `index` of the `count` that the bar stands for. */
static json_t *await_job(struct service *service, const char *id, size_t index, size_t count)
{
    service->patient = true;
    json_t *record;
    while (is_unfinished(record = poll_job(service, id))) {
        struct phrase remark = count > 1 ? phrase_of("%zu of %zu jobs", index, count)
                               : isfinite(json_figure_at(record, "delta_f"))
                                   ? headline_text(record)
                                   : phrase_of("%s", string_at(record, "waiting"));
        show_progress((index + json_figure_at(record, "progress")) / count,
                      count > 1 ? NAN : json_figure_at(record, "seconds_left"), remark.text);
        json_decref(record);
    }
    clear_progress();
    return record;
}

static json_t *fetch_part(struct service *service, const json_t *record, const char *part)
{
    return service_get(service, phrase_of("/v1/jobs/%s/%s", string_at(record, "id"), part).text);
}

static bool has_result(const json_t *record)
{
    return *string_at(record, "verdict") && !has_state(record, "deleted");
}

static void complain_of_end(struct service *service, const json_t *record)
{
    const char *id = string_at(record, "id"), *failure = string_at(record, "failure");
    if (has_state(record, "failed"))
        service->status =
            complain(EXIT_FAILURE, "job %s failed.%s%s", id, *failure ? " " : "", failure);
    else if (has_state(record, "cancelled"))
        service->status = complain(EXIT_FAILURE, "job %s was cancelled.", id);
}

static void output_job(struct service *service, const json_t *record, const struct output *output)
{
    json_t *result = fetch_part(service, record, "result"), *plots = NULL;
    if (result && (output->plots || output->report))
        plots = fetch_part(service, record, "plots");
    /* The record has today's name, and the job of a result that was stored without one. */
    if (result && !output->json)
        json_object_set(result, "job", json_object_get(record, "job"));
    if (result)
        service->status |= output_findings(output, result, plots);
    json_decref(plots);
    json_decref(result);
}

void deliver_job(struct service *service, const char *id, const struct arguments *arguments)
{
    bool wait = argument(arguments, "wait") || argument(arguments, "submit") ||
                argument(arguments, "jobs") || argument(arguments, "scan");
    json_t *record = service_get(service, phrase_of("/v1/jobs/%s", id).text);
    if (wait && is_unfinished(record)) {
        json_decref(record);
        record = await_job(service, id, 0, 1);
    }
    if (has_result(record))
        output_job(service, record, &arguments->output);
    else if (is_unfinished(record))
        service->status =
            complain(EXIT_FAILURE, "job %s is %s, and has no result yet; --wait waits for it", id,
                     string_at(record, "state"));
    /* Whoever asks for a cancelled job's result gets what there is. */
    if (wait || !has_result(record) || has_state(record, "failed"))
        complain_of_end(service, record);
    json_decref(record);
}

static void add_results(struct service *service, const json_t *rows, const struct output *output)
{
    size_t index;
    json_t *row;
    json_array_foreach (rows, index, row) {
        json_t *result =
            has_result(row) && !service->status ? fetch_part(service, row, "result") : NULL;
        if (result && (output->plots || output->report))
            json_object_set_new(result, "plots", fetch_part(service, row, "plots"));
        row_set_result(row, result);
        json_decref(result);
    }
}

static json_t *fetch_table(struct service *service, const char *id, const char *figures)
{
    struct buffer path = {0};
    buffer_printf(&path, "/v1/scans/%s", id);
    add_parameter(&path, "figures", figures);
    json_t *table = service_get(service, path.data);
    buffer_free(&path);
    return table;
}

/* The table is read again after each wait, since jobs may be deleted or retried meanwhile. */
static void await_scan(struct service *service, const char *id)
{
    for (bool waiting = true; waiting && !service->status; service->patient = true) {
        json_t *table = fetch_table(service, id, NULL), *row, *last = NULL;
        size_t index;
        json_array_foreach (json_object_get(table, "rows"), index, row)
            last = is_unfinished(row) ? row : last;
        waiting = last;
        if (waiting) {
            double size = json_figure_at(table, "size");
            show_progress(
                json_figure_at(table, "progress"), NAN,
                phrase_of("%.0f of %.0f jobs", size - json_figure_at(table, "unfinished"), size)
                    .text);
            struct call call = {.method = "GET", .patience_seconds = 60};
            link_call(&service->link, &call, "/v1/jobs/%s?wait=%d", string_at(last, "id"),
                      progress_is_shown() ? 1 : 20);
            buffer_free(&call.reply);
        }
        json_decref(table);
    }
    clear_progress();
}

void deliver_scan(struct service *service, const char *id, const struct arguments *arguments)
{
    const struct output *output = &arguments->output;
    if (argument(arguments, "wait"))
        await_scan(service, id);
    json_t *table = service->status ? NULL : fetch_table(service, id, output->figures), *row;
    json_t *rows = json_object_get(table, "rows");
    /* The summary needs the results for their jobs and warnings. */
    if (output->results || output->plots || output->report || !(output->json || output->csv))
        add_results(service, rows, output);
    if (!service->status)
        service->status = output_table(output, table);
    size_t index;
    json_array_foreach (rows, index, row)
        if (argument(arguments, "wait") && has_state(row, "failed")) {
            json_t *record = poll_job(service, string_at(row, "id"));
            complain_of_end(service, record);
            json_decref(record);
        } else if (argument(arguments, "wait")) {
            complain_of_end(service, row);
        }
    json_decref(table);
}

void deliver_batch(struct service *service, const json_t *records,
                   const struct arguments *arguments)
{
    size_t index, count = json_array_size(records);
    json_t *ended = json_array(), *rows = json_array(), *record;
    for (index = 0; index < count && !service->status; index++)
        json_array_append_new(
            ended,
            await_job(service, string_at(json_array_get(records, index), "id"), index, count));
    json_array_foreach (ended, index, record) {
        json_t *row = scan_row(0, "", json_object());
        json_object_update_existing(row, record);
        json_array_append_new(rows, row);
    }
    add_results(service, rows, &arguments->output);
    const json_t *first = json_array_get(records, 0);
    json_t *table = json_pack("{ss sn ss ss si si si si s{} so sn}", "id", string_at(first, "id"),
                              "name", "owner", string_at(first, "owner"), "created",
                              string_at(first, "created"), "size", (int)count, "deleted", 0,
                              "unfinished", 0, "progress", 1, "vary", "rows", rows, "repeats");
    if (!service->status)
        service->status = output_table(&arguments->output, table);
    json_array_foreach (ended, index, record)
        complain_of_end(service, record);
    json_decref(table);
    json_decref(ended);
}
