/* GET /v1/jobs: its parameters, and a page as JSON. */
#include "server/http/handlers.h"

#include "common/json.h"
#include "server/http/job_csv.h"
#include "server/http/parameters.h"
#include "server/http/record_json.h"
#include "server/http/reply.h"
#include "server/store/scans.h"
#include "server/store/search.h"

#include <limits.h>
#include <math.h>
#include <sodium.h>
#include <string.h>

static bool has_few_enough_words(struct request *request, const char *search)
{
    return !search || search_word_count(search) <= MAX_SEARCH_WORDS ||
           refuse(request, 400, "q passes the limit of %d words.", MAX_SEARCH_WORDS);
}

static bool read_filter(struct request *request, struct job_filter *filter)
{
    *filter = (struct job_filter){
        .state = request_parameter(request, "state"),
        .tag = request_parameter(request, "tag"),
        .owner = request_parameter(request, "owner"),
        .verdict = request_parameter(request, "verdict"),
        .search = request_parameter(request, "q"),
    };
    return request_choice(request, "state", job_state_names, &(int){0}) &&
           request_choice(request, "verdict", verdict_filters, &(int){0}) &&
           request_id(request, "scan", &filter->scan) &&
           has_few_enough_words(request, filter->search);
}

static bool read_order(struct request *request, struct page_request *page)
{
    int key = BY_CREATED;
    if (!request_choice(request, "sort", sort_key_names, &key))
        return false;
    int descending = key == BY_CREATED;
    if (!request_choice(request, "order", (const char *[]){"asc", "desc", NULL}, &descending) ||
        !request_choice(request, "fold", (const char *[]){"scans", NULL}, &(int){0}))
        return false;
    page->order = (struct job_order){key, descending};
    page->fold = request_parameter(request, "fold");
    return !page->fold || key == BY_CREATED ||
           refuse(request, 400, "A scan has no one %s to sort by. Leave out fold or sort.",
                  sort_key_names[key]);
}

/* A place is written as the job's id; in a sorted list, a dot and its value's bytes in hex follow.
 */
static void append_place(struct buffer *text, const struct page_request *page)
{
    const struct place *place = &page->after;
    char value[2 * sizeof place->name] = ".";
    if (page->order.key == BY_NAME)
        sodium_bin2hex(value + 1, sizeof value - 1, (const void *)place->name, strlen(place->name));
    else
        sodium_bin2hex(value + 1, sizeof value - 1, (const void *)&place->figure,
                       sizeof place->figure);
    buffer_printf(text, "\"%ld%s\"", place->job, page->order.key == BY_CREATED ? "" : value);
}

static bool read_value(const char *text, enum sort_key key, struct place *place)
{
    if (key == BY_CREATED || *text != '.')
        return key == BY_CREATED && !*text;
    const char *hex = text + 1;
    if (key == BY_NAME)
        return !sodium_hex2bin((void *)place->name, MAX_NAME_BYTES, hex, strlen(hex), NULL, NULL,
                               NULL);
    return strlen(hex) == 2 * sizeof place->figure &&
           !sodium_hex2bin((void *)&place->figure, sizeof place->figure, hex, strlen(hex), NULL,
                           NULL, NULL) &&
           !isnan(place->figure);
}

static bool read_place(struct request *request, struct page_request *page)
{
    const char *text = request_parameter(request, "after");
    if (!text)
        return true;
    size_t digits = strcspn(text, ".");
    page->after.job = id_from_text(text, digits);
    return (page->after.job && read_value(text + digits, page->order.key, &page->after)) ||
           refuse(request, 400, "after must be copied from an earlier reply, not \"%.60s\".", text);
}

struct listing {
    struct buffer text;
    json_t *scans; /* NULL unless they are folded */
};

static void append_entry(const struct record *record, void *context)
{
    struct listing *listing = context;
    append_listed_record(record, &listing->text);
    if (listing->scans && record->scan)
        json_array_append_new(listing->scans, scans_summarise(record->scan));
}

static void reply_page(struct request *request, struct page_request *page)
{
    struct listing listing = {.scans = page->fold ? json_array() : NULL};
    struct buffer *text = &listing.text;
    buffer_printf(text, "{\"jobs\":[");
    bool more = pages_visit(page, append_entry, &listing);
    buffer_printf(text, "],\"next\":%s", more ? "" : "null");
    if (more)
        append_place(text, page);
    if (listing.scans) {
        buffer_printf(text, ",\"scans\":");
        json_write(text, listing.scans, 0);
        json_decref(listing.scans);
    }
    buffer_printf(text, "}\n");
    reply_text(request, 200, TYPE_JSON, text);
}

void answer_job_list(struct request *request)
{
    struct page_request page = {0};
    bool csv;
    if (!read_filter(request, &page.filter) || !read_order(request, &page) ||
        !read_place(request, &page) || !request_limit(request, &page.limit) ||
        !request_wants_csv(request, &csv))
        return;
    if (csv)
        reply_jobs_as_csv(request, &page,
                          request_parameter(request, "limit") ? page.limit : LONG_MAX);
    else
        reply_page(request, &page);
}
