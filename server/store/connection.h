/* The one connection to SQLite, and its first failure that has yet to be told of. */
#pragma once

#include "server/store/status.h"

#include <sqlite3.h>
#include <stdbool.h>

/* NULL on failure. Close it either way. */
sqlite3 *connection_open(const char *path);
void connection_close(void);

/* Within a transaction. NULL after a failure. */
sqlite3 *connection_for_statement(void);

/* Rolls back any transaction, and then runs the SQL. */
void connection_restart(const char *sql);

/* Judges one of SQLite's result codes, and keeps the first failure. */
bool succeeded(int code);

/* Counts as a failure of the database, for this cause. */
void connection_fail(const char *cause);
bool connection_has_failed(void);

/* Tells of the failure, after which statements run again. */
enum store_status connection_take_status(void);

/* SQLite's words for the latest failure. */
const char *connection_failure(void);
