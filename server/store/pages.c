/* A sorted list has two parts: the jobs that have the value, in its order, and then the others by
 * id. The order of creation is the second part alone.
 *
 * At worst a page reads one index or table of 006_search.sql from end to end. The statements name
 * which, since SQLite cannot know that a filter matches nothing, and might seek every job's row. */
#include "server/store/pages.h"

#include "common/memory.h"
#include "server/store/scans.h"
#include "server/store/search.h"
#include "server/store/sql.h"
#include "server/store/words.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

const char *const verdict_filters[] = {"converged", "unconverged", "inconsistent",
                                       "unchecked", "none",        NULL};

/* But for the first, they are also columns of `listing`. */
const char *const sort_key_names[] = {"created", "name",        "delta_f", "error",
                                      "overlap", "cpu_seconds", NULL};

/* The jobs of a page as they are found, and one more to tell whether another page follows. */
struct matches {
    const struct page_request *page;
    struct buffer pattern;
    long first, last; /* the ids that are looked at */
    long count, jobs[MAX_PAGE_SIZE + 1];
};

static long room_in(const struct matches *matches)
{
    return matches->page->limit + 1 - matches->count;
}

/* Only the conditions that are asked for, since each costs time for every job that is passed. */
static void append_filter(struct buffer *sql, const struct matches *matches)
{
    const struct job_filter *filter = &matches->page->filter;
    if (matches->first > 1 || matches->last < LONG_MAX)
        buffer_printf(sql, " AND job BETWEEN ?1 AND ?2");
    if (filter->state)
        buffer_printf(sql, " AND state = ?3");
    if (filter->verdict)
        buffer_printf(sql, " AND verdict = ?4");
    if (filter->owner)
        buffer_printf(sql, " AND owner = ?5");
    if (filter->tag)
        buffer_printf(sql, " AND instr(tags, (SELECT CAST(',' || id || ',' AS BLOB) "
                           "FROM tags WHERE tag = ?6))");
    if (matches->pattern.size)
        buffer_printf(sql, " AND has_words(words, ?7)");
}

/* Adds the first jobs that pass the filter and the condition, in the order of any column and then
 * of their ids. The condition may use the page's place: name ?8, figure ?9 and job ?10. */
static void collect(struct matches *matches, const char *condition, const char *column, long most)
{
    const struct page_request *page = matches->page;
    const struct job_filter *filter = &page->filter;
    const char *direction = page->order.descending ? "DESC" : "ASC";
    bool searching = matches->pattern.size;
    struct buffer sql = {0};
    buffer_printf(&sql, "SELECT job FROM listing ");
    /* A search goes through the jobs by id, as their words are stored, and keeps the best. */
    if (searching && column)
        buffer_printf(&sql, "NOT INDEXED");
    else
        buffer_printf(&sql, "INDEXED BY listing_by_%s", sort_key_names[page->order.key]);
    buffer_printf(&sql, "%s WHERE %s", searching ? " CROSS JOIN job_words USING (job)" : "",
                  condition);
    append_filter(&sql, matches);
    buffer_printf(&sql, " ORDER BY ");
    if (column)
        buffer_printf(&sql, "%s %s, ", column, direction);
    buffer_printf(&sql, "job %s LIMIT ?11", direction);

    char *name = sort_key_of(page->after.name);
    sqlite3_stmt *row =
        sql_query(sql.data, "iittttbtfii", matches->first, matches->last, filter->state,
                  filter->verdict, filter->owner, filter->tag, matches->pattern.data,
                  matches->pattern.size, name, page->after.figure, page->after.job, most);
    while (sql_row(row))
        matches->jobs[matches->count++] = sqlite3_column_int64(row, 0);
    free(name);
    buffer_free(&sql);
}

static void find_with_value(struct matches *matches)
{
    struct job_order order = matches->page->order;
    const char *column = sort_key_names[order.key];
    const char *beyond = order.descending ? "<" : ">", *value = order.key == BY_NAME ? "?8" : "?9";
    char *condition = matches->page->after.job
                          ? format_text("(%s, job) %s (%s, ?10)", column, beyond, value)
                          : format_text("%s IS NOT NULL", column);
    collect(matches, condition, column, room_in(matches));
    free(condition);
}

static void find_without_value(struct matches *matches)
{
    char *condition = format_text("%s IS NULL", sort_key_names[matches->page->order.key]);
    collect(matches, condition, NULL, room_in(matches));
    free(condition);
}

/* Leaves the ids that come after this job or, if scans are folded, after its scan. */
static void pass(struct matches *matches, long job)
{
    struct span passed = matches->page->fold ? scans_span_around(job) : (struct span){job, 1};
    if (matches->page->order.descending && passed.first <= matches->last)
        matches->last = passed.first - 1;
    if (!matches->page->order.descending && passed.first + passed.count > matches->first)
        matches->first = passed.first + passed.count;
}

static void find_folded(struct matches *matches)
{
    for (long found = 0; room_in(matches); found++) {
        collect(matches, "TRUE", NULL, 1);
        if (matches->count == found)
            return;
        pass(matches, matches->jobs[found]);
    }
}

static bool is_among_values(const struct page_request *page)
{
    const struct place *after = &page->after;
    return page->order.key != BY_CREATED &&
           (!after->job || (page->order.key == BY_NAME ? *after->name : after->figure > -INFINITY));
}

static void find(struct matches *matches)
{
    const struct page_request *page = matches->page;
    if (is_among_values(page))
        find_with_value(matches);
    else if (page->after.job)
        pass(matches, page->after.job);
    if (page->fold)
        find_folded(matches);
    else if (page->order.key == BY_CREATED)
        collect(matches, "TRUE", NULL, room_in(matches));
    else
        find_without_value(matches);
}

static struct place place_of(const struct page_request *page, long job)
{
    struct place place = {job, -INFINITY, ""};
    if (page->fold) {
        /* The scan's far end, which holds its place even if the scan is deleted meanwhile. */
        struct span scan = scans_span_around(job);
        place.job = page->order.descending ? scan.first : scan.first + scan.count - 1;
    }
    if (page->order.key == BY_CREATED)
        return place;
    char *sql = format_text("SELECT listing.%s, ifnull(jobs.name, '') "
                            "FROM listing JOIN jobs ON id = job WHERE job = ?",
                            sort_key_names[page->order.key]);
    for (sqlite3_stmt *row = sql_query(sql, "i", job); sql_row(row);) {
        if (sqlite3_column_type(row, 0) == SQLITE_FLOAT)
            place.figure = sqlite3_column_double(row, 0);
        snprintf(place.name, sizeof place.name, "%s", sql_text(row, 1));
    }
    free(sql);
    return place;
}

bool pages_visit(struct page_request *page, record_visitor *visit, void *context)
{
    struct scan scan = {.jobs = {1, LONG_MAX}};
    if (page->filter.scan && !scans_find(page->filter.scan, &scan))
        return false;
    struct matches matches = {.page = page,
                              .pattern = search_pattern(page->filter.search),
                              .first = scan.jobs.first,
                              .last = scan.jobs.first - 1 + scan.jobs.count};
    find(&matches);
    buffer_free(&matches.pattern);
    for (long i = 0; i < matches.count && i < page->limit; i++)
        records_visit_span((struct span){matches.jobs[i], 1}, visit, context);
    bool more = matches.count > page->limit;
    if (more)
        page->after = place_of(page, matches.jobs[page->limit - 1]);
    return more;
}
