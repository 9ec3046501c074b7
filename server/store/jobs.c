#include "server/store/jobs.h"

#include "common/headline.h"
#include "common/json.h"
#include "common/task/upload.h"
#include "common/texts.h"
#include "server/store/search.h"
#include "server/store/sql.h"
#include "server/store/tasks.h"

#include <stdio.h>
#include <stdlib.h>

const char *const job_state_names[] = {"queued", "running",   "succeeded",
                                       "failed", "cancelled", NULL};

static void store_document(long id, const struct job_text *text)
{
    if (text->document.size)
        sql_run("REPLACE INTO documents VALUES (?, ?)", "it", id, text->document.data);
}

long jobs_add(const struct job_text *text, const char *owner, long scan, long reserved)
{
    long id = sql_insert(
        "INSERT INTO jobs (id, owner, name, tags, outline, scan, rough_seconds, created) "
        "VALUES (nullif(?5, 0), ?1, json_extract(?2, '$.name'), json_extract(?2, '$.tags'), ?2, "
        "nullif(?3, 0), ifnull(?4, 0), " SQL_NOW ")",
        "ttifi", owner, text->outline.data, scan, text->rough_seconds, reserved);
    store_document(id, text);
    if (text->submission.size)
        sql_run("INSERT INTO submissions VALUES (?, ?)", "it", id, text->submission.data);
    search_add(id);
    tasks_add_first(id);
    return id;
}

bool jobs_status(long id, struct job_status *status)
{
    sqlite3_stmt *row = sql_query("SELECT state, owner, revision, damaged, rough_seconds, "
                                  "CASE WHEN json_valid(outline) "
                                  "THEN json_extract(outline, '$.max_seconds') END, "
                                  "progress, cpu_seconds, operations, operations_left "
                                  "FROM jobs WHERE id = ?",
                                  "i", id);
    if (!sql_row(row))
        return false;
    *status = (struct job_status){
        .state = index_of(sql_text(row, 0), job_state_names),
        .revision = sqlite3_column_int64(row, 2),
        .damaged = sqlite3_column_int(row, 3),
        .rough_seconds = sqlite3_column_double(row, 4),
        .max_seconds = sqlite3_column_double(row, 5),
        .shown_progress = sqlite3_column_double(row, 6),
        .progress = {sqlite3_column_double(row, 7), sqlite3_column_double(row, 8),
                     sqlite3_column_double(row, 9)},
    };
    snprintf(status->owner, sizeof status->owner, "%s", sql_text(row, 1));
    sql_stop(row);
    return true;
}

json_t *jobs_document(long id)
{
    return sql_json("SELECT ifnull(document, outline) "
                    "FROM jobs LEFT JOIN documents ON job = id WHERE id = ?",
                    id);
}

json_t *jobs_submission(long id)
{
    return sql_json("SELECT document FROM submissions WHERE job = ?", id);
}

long jobs_next_in_state(enum job_state state, long after)
{
    return sql_run("SELECT id FROM jobs WHERE state = ? AND id > ? ORDER BY id LIMIT 1", "ti",
                   job_state_names[state], after);
}

long jobs_count(enum job_state state)
{
    return sql_run("SELECT jobs FROM job_counts WHERE state = ?", "t", job_state_names[state]);
}

void jobs_set_state(long id, enum job_state state, const char *failure)
{
    sql_run("UPDATE jobs SET state = ?2, failure = ?3, "
            "finished = CASE WHEN ?4 THEN " SQL_NOW " END, "
            "started = ifnull(started, CASE ?2 WHEN 'running' THEN " SQL_NOW " END), "
            "progress = CASE ?2 WHEN 'succeeded' THEN 1 ELSE progress END WHERE id = ?1",
            "itti", id, job_state_names[state], failure, (long)job_has_ended(state));
}

void jobs_set_progress(long id, const struct progress *progress, double shown)
{
    sql_run("UPDATE jobs SET progress = ?, cpu_seconds = ?, operations = ?, operations_left = ? "
            "WHERE id = ?",
            "ffffi", shown, progress->cpu_seconds, progress->operations, progress->operations_left,
            id);
}

void jobs_set_headline(long id, json_t *result)
{
    json_t *headline = json_object();
    for (const char *const *key = headline_keys; *key; key++) {
        json_t *figure = json_object_get(result, *key);
        json_object_set(headline, *key, figure ? figure : json_null());
    }
    json_t *found = headline_found(result);
    char *figures = json_to_text(headline), *answer = json_to_text(found);
    sql_run("UPDATE jobs SET headline = ?, found = ? WHERE id = ?", "tti", figures, answer, id);
    free(answer);
    free(figures);
    json_decref(found);
    json_decref(headline);
}

void jobs_mark_damaged(long id)
{
    sql_run("UPDATE jobs SET damaged = 1 WHERE id = ?", "i", id);
}

json_t *jobs_kernels(long id)
{
    return sql_json("SELECT kernels FROM jobs WHERE id = ?", id);
}

void jobs_add_kernel(long id, const char *kernel)
{
    sql_run("UPDATE jobs SET kernels = "
            "json_insert(kernels, '$[' || json_array_length(kernels) || ']', ?2) "
            "WHERE id = ?1 AND ?2 NOT IN (SELECT value FROM json_each(kernels))",
            "it", id, kernel);
}

static void amend_submission(long id, const json_t *changes)
{
    char *patch = json_to_text(changes);
    sql_run("UPDATE submissions SET document = json_patch(document, ?) WHERE job = ?", "ti", patch,
            id);
    free(patch);
}

void jobs_revise(long id, const struct job *job, const json_t *limits)
{
    struct job_text text = job_text_of(job, nullptr);
    sql_run("UPDATE jobs SET outline = ?, rough_seconds = ifnull(?, 0), revision = revision + 1, "
            "progress = 0, operations_left = 0 WHERE id = ?",
            "tfi", text.outline.data, text.rough_seconds, id);
    store_document(id, &text);
    amend_submission(id, limits);
    job_text_free(&text);
}

void jobs_relabel(long id, const json_t *labels)
{
    char *patch = json_to_text(labels);
    sql_run("UPDATE documents SET document = json_patch(document, ?) WHERE job = ?", "ti", patch,
            id);
    sql_run("UPDATE jobs SET outline = json_patch(outline, ?) WHERE id = ?", "ti", patch, id);
    sql_run("UPDATE jobs SET name = json_extract(outline, '$.name'), "
            "tags = json_extract(outline, '$.tags') WHERE id = ?",
            "i", id);
    amend_submission(id, labels);
    search_add(id);
    free(patch);
}

void jobs_requeue(long id, const struct job_status *status)
{
    if (status->damaged) {
        /* Uploaded files cannot be made again. */
        sql_run("DELETE FROM blobs WHERE job = ? AND name NOT GLOB '" BLOBS_FILES "*'", "i", id);
        sql_run("DELETE FROM tasks WHERE job = ?", "i", id);
        sql_run("UPDATE jobs SET damaged = 0, headline = NULL, found = NULL, kernels = '[]' "
                "WHERE id = ?",
                "i", id);
        jobs_set_progress(id, &(struct progress){0}, 0);
    }
    sql_run("UPDATE tasks SET failures = 0 WHERE job = ?", "i", id);
    if (!tasks_remain(id))
        tasks_add_first(id);
    jobs_set_state(id, JOB_QUEUED, NULL);
}

long jobs_cancel(struct span jobs)
{
    sql_run("UPDATE jobs SET state = 'cancelled', finished = " SQL_NOW
            " WHERE id >= ?1 AND id < ?1 + ?2 AND finished IS NULL",
            "ii", jobs.first, jobs.count);
    return sql_changes();
}

long jobs_delete(struct span jobs)
{
    sql_run("DELETE FROM jobs WHERE id >= ?1 AND id < ?1 + ?2", "ii", jobs.first, jobs.count);
    return sql_changes();
}
