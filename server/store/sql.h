/* Running statements, for the files of this folder only.
 *
 * A statement is prepared once and found again by its text, so values belong in parameters. `types`
 * has a letter for each: i long, f double, t text or NULL, and b for bytes, which takes a pointer
 * and a size_t. Parameters are not copied. */
#pragma once

#include <jansson.h>
#include <sqlite3.h>
#include <stdbool.h>
#include <stddef.h>

#define SQL_NOW "strftime('%Y-%m-%dT%H:%M:%fZ', 'now')"

/* Call sql_row until it is false, or sql_stop to leave early. */
sqlite3_stmt *sql_query(const char *sql, const char *types, ...);
bool sql_row(sqlite3_stmt *query);
void sql_stop(sqlite3_stmt *query);

/* Valid until the next row. NULL for NULL. */
const char *sql_text(sqlite3_stmt *query, int column);

/* Runs a statement to its end. Returns the first column of its first row, or 0. */
long sql_run(const char *sql, const char *types, ...);

/* The first column of the row with this id, parsed. NULL if it is missing or damaged. */
json_t *sql_json(const char *sql, long id);

/* Runs an INSERT. Returns the new row's id, or 0. */
long sql_insert(const char *sql, const char *types, ...);

/* How many rows the latest statement changed. */
long sql_changes(void);

/* Moves the write-ahead log into the database. Call it outside store_begin and store_commit. */
void sql_checkpoint(void);

/* Before the connection is closed. */
void sql_forget_statements(void);

/* Part of a row's `sealed`, without loading the rest. */
bool sql_read_blob(long row, size_t offset, void *bytes, size_t size);
