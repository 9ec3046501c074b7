#include "server/store/scans.h"

#include "common/json.h"
#include "common/memory.h"
#include "server/store/search.h"
#include "server/store/sql.h"

#include <stdio.h>
#include <stdlib.h>

long scans_add(const char *owner, const char *name, const json_t *vary, long job_count)
{
    char *text = json_to_text(vary);
    long last_job = sql_run("SELECT seq FROM sqlite_sequence WHERE name = 'jobs'", "");
    long id = sql_insert("INSERT INTO scans (owner, name, first_job, job_count, vary, created) "
                         "VALUES (?, ?, ?, ?, ?, " SQL_NOW ")",
                         "ttiit", owner, name, last_job + 1, job_count, text);
    free(text);
    return id;
}

void scans_delete(long id)
{
    sql_run("DELETE FROM scans WHERE id = ?", "i", id);
}

void scans_rename(long id, struct span jobs, json_t *name)
{
    json_t *labels = json_pack("{sO}", "name", name);
    char *old = nullptr;
    sqlite3_stmt *row = sql_query("SELECT name FROM scans WHERE id = ?", "i", id);
    if (sql_row(row) && sql_text(row, 0))
        old = format_text("%s", sql_text(row, 0));
    sql_stop(row);
    sql_run("UPDATE scans SET name = ? WHERE id = ?", "ti", json_string_value(name), id);
    for (long job = jobs.first; job < jobs.first + jobs.count; job++)
        if (sql_run("SELECT name IS ? FROM jobs WHERE id = ?", "ti", old, job))
            jobs_relabel(job, labels);
        else
            search_add(job); /* a job is also found by its scan's name */
    free(old);
    json_decref(labels);
}

bool scans_find(long id, struct scan *scan)
{
    sqlite3_stmt *row =
        sql_query("SELECT owner, first_job, job_count FROM scans WHERE id = ?", "i", id);
    if (!sql_row(row))
        return false;
    snprintf(scan->owner, sizeof scan->owner, "%s", sql_text(row, 0));
    scan->jobs = (struct span){sqlite3_column_int64(row, 1), sqlite3_column_int64(row, 2)};
    sql_stop(row);
    return true;
}

struct span scans_span_around(long job)
{
    struct scan scan;
    long id = sql_run("SELECT scan FROM jobs WHERE id = ?", "i", job);
    return id && scans_find(id, &scan) ? scan.jobs : (struct span){job, 1};
}

json_t *scans_vary(long id)
{
    return sql_json("SELECT vary FROM scans WHERE id = ?", id);
}

#define SELECT_DESCRIPTION "SELECT id, name, owner, created, job_count, deleted_jobs FROM scans "

static json_t *description_in(sqlite3_stmt *row)
{
    return json_pack("{ss ss? ss ss si si}", "id", sql_text(row, 0), "name", sql_text(row, 1),
                     "owner", sql_text(row, 2), "created", sql_text(row, 3), "size",
                     sqlite3_column_int(row, 4), "deleted", sqlite3_column_int(row, 5));
}

json_t *scans_describe(long id)
{
    sqlite3_stmt *row = sql_query(SELECT_DESCRIPTION "WHERE id = ?", "i", id);
    json_t *description = sql_row(row) ? description_in(row) : NULL;
    sql_stop(row);
    return description;
}

json_t *scans_list(long before, long limit)
{
    json_t *scans = json_array();
    sqlite3_stmt *row =
        sql_query(SELECT_DESCRIPTION "WHERE id < ? ORDER BY id DESC LIMIT ?", "ii", before, limit);
    while (sql_row(row))
        json_array_append_new(scans, description_in(row));
    return scans;
}

#define IN_SPAN "WHERE id >= ?1 AND id < ?1 + ?2 AND "

json_t *scans_summarise(long id)
{
    struct scan scan;
    if (!scans_find(id, &scan))
        return NULL;
    json_t *summary = scans_describe(id), *states = json_object();
    long remaining = 0, ended = 0;
    for (enum job_state state = 0; state < JOB_STATES; state++) {
        long count =
            sql_run("SELECT count(*) FROM jobs INDEXED BY jobs_by_state " IN_SPAN "state = ?3",
                    "iit", scan.jobs.first, scan.jobs.count, job_state_names[state]);
        json_object_set_new(states, job_state_names[state], json_integer(count));
        remaining += count;
        ended += job_has_ended(state) ? count : 0;
    }
    sqlite3_stmt *row = sql_query("SELECT ifnull((?3 + total(progress)) / ?4, 1.0) "
                                  "FROM jobs INDEXED BY jobs_under_way " IN_SPAN
                                  "progress > 0 AND state IN ('queued', 'running')",
                                  "iiii", scan.jobs.first, scan.jobs.count, ended, remaining);
    if (sql_row(row))
        json_object_set_new(summary, "progress", json_real(sqlite3_column_double(row, 0)));
    sql_stop(row);
    json_object_set_new(summary, "states", states);
    return summary;
}
