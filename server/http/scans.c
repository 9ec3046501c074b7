/* The routes of scans. */
#include "server/http/handlers.h"

#include "common/scan/expansion.h"
#include "server/http/access.h"
#include "server/http/parameters.h"
#include "server/http/reply.h"
#include "server/http/scan_table.h"
#include "server/store/scans.h"

#include <limits.h>

struct new_scan {
    const char *owner;
    long id;
};

static void add_point(const struct job *job, void *context)
{
    const struct new_scan *scan = context;
    jobs_add(job, scan->owner, scan->id, 0);
}

static bool add_scan(struct request *request, const struct expansion *expansion)
{
    const char *owner = request->caller.user;
    if (!has_room_for_jobs(request, owner, expansion->points))
        return false;
    struct new_scan scan = {owner,
                            scans_add(owner, expansion->name, expansion->vary, expansion->points)};
    struct problem problem = {0};
    request->subject = (struct span){scan.id, 1};
    return expansion_visit(expansion, (struct job_visitor){add_point, &scan}, &problem) ||
           refuse_field(request, &problem);
}

bool submit_scan(struct request *request)
{
    json_t *document = request_document(request);
    if (!document)
        return false;
    struct expansion expansion;
    struct problem problem = {0};
    bool added = expansion_read(&expansion, document, &problem) ? add_scan(request, &expansion)
                                                                : refuse_field(request, &problem);
    expansion_free(&expansion);
    json_decref(document);
    return added;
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
