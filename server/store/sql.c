#include "server/store/sql.h"

#include "common/memory.h"
#include "server/store/connection.h"

#include <stdarg.h>
#include <string.h>

static sqlite3_stmt **statements;
static size_t statement_count;

void sql_forget_statements(void)
{
    while (statement_count)
        sqlite3_finalize(statements[--statement_count]);
}

static sqlite3_stmt *prepare(sqlite3 *database, const char *sql)
{
    for (size_t i = 0; i < statement_count; i++)
        if (!strcmp(sqlite3_sql(statements[i]), sql))
            return statements[i];
    sqlite3_stmt *prepared;
    if (!succeeded(
            sqlite3_prepare_v3(database, sql, -1, SQLITE_PREPARE_PERSISTENT, &prepared, NULL)))
        return NULL;
    statements = reallocate(statements, statement_count + 1, sizeof(sqlite3_stmt *));
    statements[statement_count++] = prepared;
    return prepared;
}

static int bind_value(sqlite3_stmt *query, int place, char type, va_list *values)
{
    if (type == 'i')
        return sqlite3_bind_int64(query, place, va_arg(*values, long));
    if (type == 'f')
        return sqlite3_bind_double(query, place, va_arg(*values, double));
    const char *bytes = va_arg(*values, const char *);
    if (type == 't')
        return sqlite3_bind_text(query, place, bytes, -1, SQLITE_STATIC);
    return sqlite3_bind_blob64(query, place, bytes, va_arg(*values, size_t), SQLITE_STATIC);
}

static sqlite3_stmt *start(const char *sql, const char *types, va_list *values)
{
    sqlite3 *database = connection_for_statement();
    sqlite3_stmt *query = database ? prepare(database, sql) : NULL;
    for (int i = 0; query && types[i]; i++)
        succeeded(bind_value(query, i + 1, types[i], values));
    return query;
}

sqlite3_stmt *sql_query(const char *sql, const char *types, ...)
{
    va_list values;
    va_start(values, types);
    sqlite3_stmt *query = start(sql, types, &values);
    va_end(values);
    return query;
}

bool sql_row(sqlite3_stmt *query)
{
    int code = query && !connection_has_failed() ? sqlite3_step(query) : SQLITE_DONE;
    if (code == SQLITE_ROW)
        return true;
    succeeded(code);
    sql_stop(query);
    return false;
}

void sql_stop(sqlite3_stmt *query)
{
    sqlite3_reset(query);
}

const char *sql_text(sqlite3_stmt *query, int column)
{
    return (const char *)sqlite3_column_text(query, column);
}

long sql_run(const char *sql, const char *types, ...)
{
    va_list values;
    va_start(values, types);
    sqlite3_stmt *query = start(sql, types, &values);
    va_end(values);
    if (!sql_row(query))
        return 0;
    long first = sqlite3_column_int64(query, 0);
    while (sql_row(query))
        continue;
    return first;
}

json_t *sql_json(const char *sql, long id)
{
    sqlite3_stmt *row = sql_query(sql, "i", id);
    json_t *value = sql_row(row) ? json_loads(sql_text(row, 0), 0, NULL) : NULL;
    sql_stop(row);
    return value;
}

long sql_insert(const char *sql, const char *types, ...)
{
    va_list values;
    va_start(values, types);
    sqlite3_stmt *query = start(sql, types, &values);
    va_end(values);
    sql_row(query);
    return connection_has_failed() ? 0 : sqlite3_last_insert_rowid(sqlite3_db_handle(query));
}

long sql_changes(void)
{
    sqlite3 *database = connection_for_statement();
    return database ? sqlite3_changes(database) : 0;
}

void sql_checkpoint(void)
{
    connection_restart("PRAGMA wal_checkpoint(PASSIVE)");
}

bool sql_read_blob(long row, size_t offset, void *bytes, size_t size)
{
    sqlite3 *database = connection_for_statement();
    if (!database)
        return false;
    sqlite3_blob *blob = NULL;
    int code = sqlite3_blob_open(database, "main", "blobs", "sealed", row, 0, &blob);
    if (code == SQLITE_OK)
        code = sqlite3_blob_read(blob, bytes, (int)size, (int)offset);
    /* Bad pages under one blob are that job's loss, and must not hold up all others. */
    bool read = code != SQLITE_CORRUPT && succeeded(code);
    sqlite3_blob_close(blob);
    return read;
}
