/* Cancelling and deleting many jobs and scans at once. */
#include "server/http/handlers.h"

#include "common/scan/batch.h"
#include "server/http/access.h"
#include "server/http/parameters.h"
#include "server/http/reply.h"
#include "server/store/scans.h"

/* Returns how many jobs it changed. `scan` is 0 for a single job. */
typedef long action(struct span jobs, long scan);

static long cancel(struct span jobs, long scan)
{
    (void)scan;
    return jobs_cancel(jobs);
}

static long discard(struct span jobs, long scan)
{
    if (scan)
        scans_delete(scan);
    return jobs_delete(jobs);
}

static bool act_on(struct request *request, long id, bool is_scan, action *act)
{
    struct scan scan = {.jobs = {id, 1}};
    struct job_status job;
    if (is_scan ? !scans_find(id, &scan) : !jobs_status(id, &job))
        return true;
    if (!access_to_change(request, is_scan ? scan.owner : job.owner))
        return false;
    request->subject.count += act(scan.jobs, is_scan ? id : 0);
    return true;
}

static bool act_on_list(struct request *request, const struct fields *fields, bool of_scans,
                        action *act)
{
    const char *key = of_scans ? "scans" : "jobs";
    size_t index;
    json_t *entry, *ids = fields_array(fields, key, MAX_BATCH_JOBS);
    json_array_foreach (ids, index, entry) {
        long id = json_is_string(entry)
                      ? id_from_text(json_string_value(entry), json_string_length(entry))
                      : 0;
        if (!id)
            fields_refuse_entry(fields, key, index, "An id is a string of digits, such as \"12\".");
        else if (!act_on(request, id, of_scans, act))
            return false;
    }
    return !problem_found(fields->problem) || refuse_field(request, fields->problem);
}

/* Leaves the number of jobs changed as the subject's count. */
static bool act_on_selection(struct request *request, action *act)
{
    json_t *document = request_document(request);
    if (!document)
        return false;
    struct problem problem = {0};
    struct fields fields = fields_open(document, "", &problem);
    fields_allow(&fields, (const char *[]){"jobs", "scans", NULL});
    if (!fields_get(&fields, "scans"))
        fields_require(&fields, "jobs", "the ids of jobs, or under \"scans\" those of scans");
    request->subject = (struct span){0};
    bool done =
        act_on_list(request, &fields, false, act) && act_on_list(request, &fields, true, act);
    json_decref(document);
    return done;
}

bool cancel_selection(struct request *request)
{
    return act_on_selection(request, cancel);
}

bool delete_selection(struct request *request)
{
    return act_on_selection(request, discard);
}

void answer_cancelled(struct request *request)
{
    reply_json(request, 200, json_pack("{sI}", "cancelled", (json_int_t)request->subject.count));
}

void answer_deleted(struct request *request)
{
    reply_json(request, 200, json_pack("{sI}", "deleted", (json_int_t)request->subject.count));
}
