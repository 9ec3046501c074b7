#include "server/http/job_csv.h"

#include "common/csv.h"
#include "common/headline.h"
#include "common/memory.h"
#include "server/http/reply.h"
#include "server/http/stream.h"

#include <stdlib.h>

enum { PAGE_JOBS = MAX_PAGE_SIZE };

static const char *const found_keys[] = {"quantity", "value", "error", "unit", NULL};

struct download {
    struct page_request page; /* its text is the connection's, which outlasts the reading */
    long left;
};

static void write_tags(struct buffer *out, const json_t *tags)
{
    struct buffer joined = {0};
    for (size_t i = 0; i < json_array_size(tags); i++)
        buffer_printf(&joined, "%s%s", i ? ", " : "", json_string_value(json_array_get(tags, i)));
    csv_write_text(out, joined.data);
    buffer_free(&joined);
}

static void write_header(struct buffer *out)
{
    buffer_printf(out, "id,name,state,tags,owner,scan,type,");
    csv_write_keys(out, "", headline_keys);
    csv_write_keys(out, "found_", found_keys);
    buffer_printf(out, "cpu_seconds,created,started,finished,failure\n");
}

static void write_row(const struct record *record, void *context)
{
    struct buffer *out = context;
    json_t *job = json_loads(record->job, 0, NULL);
    json_t *headline = json_loads(record->headline, 0, NULL);
    json_t *found = json_loads(record->found, 0, NULL);
    buffer_printf(out, "%ld,", record->id);
    csv_write_text(out, record->name);
    csv_write_text(out, record->state);
    write_tags(out, json_object_get(job, "tags"));
    csv_write_text(out, record->owner);
    buffer_printf(out, record->scan ? "%ld," : ",", record->scan);
    csv_write_value(out, json_object_get(json_object_get(job, "system"), "type"));
    csv_write_members(out, headline, headline_keys);
    csv_write_members(out, found, found_keys);
    buffer_printf(out, "%.3f,", record->cpu_seconds);
    csv_write_text(out, record->created);
    csv_write_text(out, record->started);
    csv_write_text(out, record->finished);
    csv_write_text(out, record->failure);
    csv_end_line(out);
    json_decref(found);
    json_decref(headline);
    json_decref(job);
}

static enum flow write_page(void *context, struct buffer *text)
{
    struct download *download = context;
    if (text->size)
        return FLOW_GOES_ON;
    download->page.limit = download->left < PAGE_JOBS ? download->left : PAGE_JOBS;
    download->left -= download->page.limit;
    bool more = pages_visit(&download->page, write_row, text);
    return more && download->left ? FLOW_GOES_ON : FLOW_ENDS;
}

void reply_jobs_as_csv(struct request *request, const struct page_request *page, long most)
{
    struct download *download = allocate(1, sizeof *download);
    *download = (struct download){*page, most};
    download->page.fold = false;
    struct buffer header = {0};
    write_header(&header);
    reply_stream(request, TYPE_CSV, header.data,
                 (struct stream_source){write_page, free, download});
    buffer_free(&header);
    reply_header(request, "Content-Disposition", "attachment; filename=\"jobs.csv\"");
}
