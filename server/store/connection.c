#include "server/store/connection.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

static sqlite3 *database;
static enum store_status status;
static char failure[400];

bool succeeded(int code)
{
    if (code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE)
        return true;
    if (status != STORE_OK)
        return false;
    /* SQLite takes only ENOSPC for a full disk, and only on a write. */
    int cause = 0, log_cause = 0;
    if (code == SQLITE_IOERR) {
        sqlite3_file *log = NULL;
        sqlite3_file_control(database, "main", SQLITE_FCNTL_JOURNAL_POINTER, &log);
        if (log && log->pMethods)
            log->pMethods->xFileControl(log, SQLITE_FCNTL_LAST_ERRNO, &log_cause);
        cause = log_cause ? log_cause : sqlite3_system_errno(database);
    }
    bool full = code == SQLITE_FULL || cause == ENOSPC || cause == EDQUOT || cause == EFBIG;
    status = full ? STORE_FULL : STORE_BROKEN;
    snprintf(failure, sizeof failure, "%s", cause ? strerror(cause) : sqlite3_errmsg(database));
    return false;
}

sqlite3 *connection_open(const char *path)
{
    int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE;
    return succeeded(sqlite3_open_v2(path, &database, flags, NULL)) ? database : NULL;
}

void connection_close(void)
{
    sqlite3_close(database);
    database = NULL;
}

static void execute(const char *sql)
{
    succeeded(sqlite3_exec(database, sql, NULL, NULL, NULL));
}

sqlite3 *connection_for_statement(void)
{
    /* All reads between two writes share one transaction, which spares each the file locks. There
     * is no other writer, so what it sees is never out of date. */
    if (status == STORE_OK && sqlite3_get_autocommit(database))
        execute("BEGIN");
    return status == STORE_OK ? database : NULL;
}

void connection_restart(const char *sql)
{
    /* After some failures SQLite has rolled back by itself. */
    if (!sqlite3_get_autocommit(database))
        execute("ROLLBACK");
    execute(sql);
}

void connection_fail(const char *cause)
{
    if (status == STORE_OK)
        snprintf(failure, sizeof failure, "%s", cause);
    status = STORE_BROKEN;
}

bool connection_has_failed(void)
{
    return status != STORE_OK;
}

enum store_status connection_take_status(void)
{
    enum store_status found = status;
    status = STORE_OK;
    return found;
}

const char *connection_failure(void)
{
    return failure;
}
