/* The routes of scans. */
#include "server/http/handlers.h"

#include "server/http/access.h"
#include "server/http/intake.h"
#include "server/http/parameters.h"
#include "server/http/reply.h"
#include "server/http/scan_table.h"
#include "server/store/scans.h"

#include <limits.h>

bool submit_scan(struct request *request)
{
    if (!admit_intake(request))
        return false;
    const struct intake *intake = request->intake;
    const char *owner = request->caller.user;
    long id = scans_add(owner, intake->scan.name, intake->scan.vary, intake->scan.points);
    for (size_t i = 0; i < intake->count; i++)
        jobs_add(&intake->texts[i], owner, id, 0);
    request->subject = (struct span){id, 1};
    return true;
}

static bool refuse_unknown_scan(struct request *request)
{
    return refuse(request, 404, "There is no such scan. It may have been deleted.");
}

void answer_new_scan(struct request *request)
{
    json_t *table = scan_table(request->subject.first, NULL);
    if (!table) {
        refuse(request, 410, "The scan that this Idempotency-Key made has been deleted.");
        return;
    }
    reply_json(request, 201, table);
    reply_header(request, "Location", "/v1/scans/%ld", request->subject.first);
}

void answer_scan(struct request *request)
{
    bool csv;
    if (!request_wants_csv(request, &csv))
        return;
    json_t *table = scan_table(request->subject.first, request_parameter(request, "figures"));
    if (!table) {
        refuse_unknown_scan(request);
    } else if (csv) {
        struct buffer text = {0};
        scan_table_write_csv(&text, table);
        json_decref(table);
        reply_text(request, 200, TYPE_CSV, &text);
        reply_header(request, "Content-Disposition", "attachment; filename=\"scan-%ld.csv\"",
                     request->subject.first);
    } else {
        reply_json(request, 200, table);
    }
}

void answer_scan_list(struct request *request)
{
    long limit, before = LONG_MAX;
    if (!request_limit(request, &limit) || !request_id(request, "after", &before))
        return;
    json_t *scans = scans_list(before, limit + 1);
    bool more = json_array_remove(scans, limit) == 0;
    json_t *next = more ? json_object_get(json_array_get(scans, limit - 1), "id") : NULL;
    reply_json(request, 200, json_pack("{so sO?}", "scans", scans, "next", next));
}

static bool find_own_scan(struct request *request, struct scan *scan)
{
    if (!scans_find(request->subject.first, scan))
        return refuse_unknown_scan(request);
    return access_to_change(request, scan->owner);
}

bool rename_scan(struct request *request)
{
    struct scan scan;
    json_t *labels = find_own_scan(request, &scan) ? request_document(request) : nullptr;
    bool valid = labels && are_labels(request, labels, (const char *[]){"name", nullptr});
    if (valid && json_object_get(labels, "name"))
        scans_rename(request->subject.first, scan.jobs, json_object_get(labels, "name"));
    json_decref(labels);
    return valid;
}

bool cancel_scan(struct request *request)
{
    struct scan scan;
    if (!find_own_scan(request, &scan))
        return false;
    jobs_cancel(scan.jobs);
    return true;
}

bool delete_scan(struct request *request)
{
    struct scan scan;
    if (!find_own_scan(request, &scan))
        return false;
    jobs_delete(scan.jobs);
    scans_delete(request->subject.first);
    return true;
}
