#include "server/store/blobs.h"

#include "common/memory.h"
#include "server/store/sql.h"
#include "server/store/store.h"

#include <stdio.h>
#include <stdlib.h>

/* No name has the byte FF, so this is every name that starts with ?2. */
#define UNDER_PREFIX "job = ?1 AND name >= ?2 AND name < ?2 || x'ff'"

void blobs_put(long job, const struct blob *blob)
{
    sql_run("REPLACE INTO blobs (job, name, sealed) VALUES (?, ?, ?)", "itb", job, blob->name,
            blob->sealed, blob->size);
}

void blobs_drop(long job, const char *prefix)
{
    sql_run("DELETE FROM blobs WHERE " UNDER_PREFIX, "it", job, prefix);
}

void blobs_list(long job, const char *prefix, struct blob_names *list)
{
    sqlite3_stmt *row =
        sql_query("SELECT name FROM blobs WHERE " UNDER_PREFIX " ORDER BY name", "it", job, prefix);
    while (sql_row(row)) {
        list->names = reallocate(list->names, list->count + 1, sizeof *list->names);
        snprintf(list->names[list->count++], sizeof *list->names, "%s", sql_text(row, 0));
    }
}

/* The blob's row, or 0. */
static long find(long job, const char *name, size_t *size)
{
    sqlite3_stmt *row = sql_query("SELECT id, length(sealed) FROM blobs WHERE job = ? AND name = ?",
                                  "it", job, name);
    if (!sql_row(row))
        return 0;
    long id = sqlite3_column_int64(row, 0);
    *size = sqlite3_column_int64(row, 1);
    sql_stop(row);
    return id;
}

enum blob_state blobs_load(long job, const char *name, struct blob *blob)
{
    *blob = (struct blob){0};
    snprintf(blob->name, sizeof blob->name, "%s", name);
    long row = find(job, name, &blob->size);
    if (!row)
        return BLOB_MISSING;
    blob->sealed = reallocate(NULL, blob->size, 1);
    enum blob_condition condition =
        sql_read_blob(row, 0, blob->sealed, blob->size) ? blob_examine(blob) : BLOB_BROKEN;
    if (condition == BLOB_READABLE)
        return BLOB_SOUND;
    free(blob->sealed);
    blob->sealed = NULL;
    return condition == BLOB_NEWER ? BLOB_TOO_NEW : BLOB_DAMAGED;
}

bool blobs_read_part(long job, const char *name, size_t offset, void *bytes, size_t size)
{
    size_t stored = 0;
    long row = find(job, name, &stored);
    offset += BLOB_SEAL_SIZE;
    return row && offset + size <= stored && sql_read_blob(row, offset, bytes, size);
}

bool blobs_sweep(void)
{
    if (sql_run("SELECT 1 FROM discarded LIMIT 1", "")) {
        store_begin();
        sql_run("DELETE FROM blobs WHERE id IN "
                "(SELECT id FROM discarded CROSS JOIN blobs USING (job) LIMIT 16)",
                "");
        sql_run("DELETE FROM discarded WHERE job IN (SELECT job FROM discarded LIMIT 256) "
                "AND NOT EXISTS (SELECT 1 FROM blobs WHERE blobs.job = discarded.job)",
                "");
        return store_commit() == STORE_OK;
    }
    long unused = sql_run("PRAGMA freelist_count", "");
    if (unused) {
        store_begin();
        sql_run("PRAGMA incremental_vacuum(256)", "");
        if (store_commit() != STORE_OK)
            return false;
        sql_checkpoint(); /* only now does the file get shorter */
    }
    bool shrunk = sql_run("PRAGMA freelist_count", "") < unused;
    return store_check() == STORE_OK && shrunk;
}
