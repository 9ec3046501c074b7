#include "server/store/store.h"

#include "server/log.h"
#include "server/store/changes.h"
#include "server/store/connection.h"
#include "server/store/folder.h"
#include "server/store/format.h"
#include "server/store/search.h"
#include "server/store/sql.h"

enum { BUSY_MILLISECONDS = 2000, OLDEST_SQLITE = 3026000 };

/* auto_vacuum lets deleted jobs give their space back. It can only be chosen in a new file. */
static const char new_file_settings[] = "PRAGMA auto_vacuum = INCREMENTAL";
static const char settings[] = "PRAGMA journal_mode = WAL;"
                               "PRAGMA synchronous = FULL;"
                               "PRAGMA journal_size_limit = 16777216;"
                               "PRAGMA foreign_keys = ON;"
                               "PRAGMA secure_delete = OFF;"
                               "PRAGMA temp_store = MEMORY;"
                               "PRAGMA cache_size = -4096;";

bool store_prepare(struct problem *problem)
{
    sqlite3_config(SQLITE_CONFIG_SINGLETHREAD);
    sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
    if (sqlite3_libversion_number() < OLDEST_SQLITE)
        return problem_set(problem, "", "It needs SQLite 3.26 or later, and this system has %s.",
                           sqlite3_libversion());
    sqlite3 *trial;
    if (sqlite3_open(":memory:", &trial) != SQLITE_OK ||
        sqlite3_exec(trial, "SELECT json_valid('1')", NULL, NULL, NULL) != SQLITE_OK)
        problem_set(problem, "", "It needs SQLite with JSON functions, and this %s has none (%s).",
                    sqlite3_libversion(), sqlite3_errmsg(trial));
    sqlite3_close(trial);
    return !problem_found(problem);
}

bool store_open(const char *path, struct problem *problem)
{
    sqlite3 *database = connection_open(path);
    long format = 0;
    if (!database)
        return problem_set(problem, "", "Cannot open %s: %s.", path, connection_failure());
    sqlite3_busy_timeout(database, BUSY_MILLISECONDS);
    if (!format_read(database, path, &format, problem))
        return false;
    if (!succeeded(sqlite3_exec(database, format ? "" : new_file_settings, NULL, NULL, NULL)) ||
        !succeeded(format_adapt(database)) ||
        !succeeded(sqlite3_exec(database, settings, NULL, NULL, NULL)) ||
        !succeeded(format_upgrade(database, format)) || !succeeded(search_define(database)))
        return problem_set(problem, "", "Cannot set up %s: %s.", path, connection_failure());
    changes_watch(database);
    sql_run("SELECT 1 FROM job_counts", ""); /* any read makes the write-ahead log */
    folder_note_database();
    store_begin();
    search_add_missing();
    return store_commit() == STORE_OK ||
           problem_set(problem, "", "Cannot index %s: %s.", path, connection_failure());
}

void store_close(void)
{
    sql_forget_statements();
    connection_close();
}

void store_begin(void)
{
    connection_restart("BEGIN IMMEDIATE");
    /* SQLite would go on committing to a file that has no name any more. */
    if (folder_loss())
        connection_fail(folder_loss());
}

enum store_status store_commit(void)
{
    sql_run("COMMIT", "");
    if (connection_has_failed())
        return store_rollback();
    changes_commit();
    return STORE_OK;
}

enum store_status store_rollback(void)
{
    connection_restart("");
    changes_roll_back();
    return store_check();
}

enum store_status store_check(void)
{
    if (connection_has_failed())
        log_event("storage", "failure=%s", connection_failure());
    return connection_take_status();
}

const char *store_failure(void)
{
    return connection_failure();
}
