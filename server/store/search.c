#include "server/store/search.h"

#include "server/store/description.h"
#include "server/store/sql.h"
#include "server/store/words.h"

#include <stdlib.h>
#include <string.h>

/* Of one job. It bounds the row that the names of a thousand files would make. */
enum { MOST_WORDS = 600 };

/* With the space before it. */
static int word_size(const char *words)
{
    return 1 + (int)strcspn(words + 1, " ");
}

/* Leaves out each word that begins an earlier one, since it would find nothing more. */
static void append_words(struct buffer *row, const char *text)
{
    char *words = words_of(text);
    int count = 0;
    for (const char *word = words; *word && count < MOST_WORDS; word += word_size(word))
        if (!row->size || !memmem(row->data, row->size, word, word_size(word))) {
            buffer_append(row, word, word_size(word));
            count++;
        }
    free(words);
}

void search_add(long job)
{
    sqlite3_stmt *query = sql_query(
        "SELECT nullif(jobs.name, ''), printf('%s %s %s', jobs.owner, jobs.name, scans.name), "
        "outline, scan FROM jobs LEFT JOIN scans ON scans.id = scan "
        "WHERE jobs.id = ?1 AND ?1 > 0",
        "i", job);
    if (!sql_row(query))
        return;
    char *key = sql_text(query, 0) ? sort_key_of(sql_text(query, 0)) : NULL;
    struct buffer text = {0}, row = {0};
    buffer_printf(&text, "%s", sql_text(query, 1));
    json_t *outline = json_loads(sql_text(query, 2), 0, NULL);
    long scan = sqlite3_column_int64(query, 3);
    sql_stop(query);

    description_append(&text, outline);
    append_words(&row, text.data);
    buffer_printf(&row, "%s#%ld#", key ? "" : "#job", job);
    if (scan)
        buffer_printf(&row, "scan#%ld#", scan);
    sql_run("REPLACE INTO job_words VALUES (?, ?)", "it", job, row.data);
    sql_run("UPDATE listing SET name = ? WHERE job = ?", "ti", key, job);
    json_decref(outline);
    buffer_free(&row);
    buffer_free(&text);
    free(key);
}

void search_add_missing(void)
{
    for (long job = 0; (job = sql_run("SELECT job FROM listing WHERE job > ? AND job NOT IN "
                                      "(SELECT job FROM job_words) ORDER BY job LIMIT 1",
                                      "i", job));)
        search_add(job);
}

long search_word_count(const char *search)
{
    char *words = words_of(search);
    long count = 0;
    for (const char *word = words; *word; word += word_size(word))
        count++;
    free(words);
    return count;
}

static bool is_integer(const char *word)
{
    return *word && (int)strspn(word + 1, "0123456789") == word_size(word) - 1;
}

/* Each word gives two texts that end in a NUL, of which a row must have one. So "job 23" becomes
 * " job" or "#job#23#", and " 23" or "#23#". */
struct buffer search_pattern(const char *search)
{
    struct buffer pattern = {0};
    char *words = words_of(search ? search : "");
    for (const char *word = words, *next; *word; word = next) {
        int size = word_size(word);
        next = word + size;
        buffer_printf(&pattern, "%.*s%c#%.*s", size, word, '\0', size - 1, word + 1);
        if (is_integer(word))
            buffer_printf(&pattern, "#");
        else if (is_integer(next))
            buffer_printf(&pattern, "#%.*s#", word_size(next) - 1, next + 1);
        buffer_append(&pattern, "", 1);
    }
    free(words);
    return pattern;
}

/* It goes by the text's second byte, where strstr would stop at every space. */
static bool holds(const char *row, const char *text, size_t size)
{
    for (const char *at = row; *at && (at = strchr(at + 1, text[1]));)
        if (at[-1] == text[0] && !strncmp(at - 1, text, size))
            return true;
    return false;
}

static void has_words(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    (void)count;
    const char *row = (const char *)sqlite3_value_text(arguments[0]);
    const char *word = sqlite3_value_blob(arguments[1]);
    const char *end = word + sqlite3_value_bytes(arguments[1]);
    bool found = row;
    while (found && word < end) {
        const char *title = strchr(word, '\0') + 1, *next = strchr(title, '\0') + 1;
        found = holds(row, word, title - word - 1) || holds(row, title, next - title - 1);
        word = next;
    }
    sqlite3_result_int(context, found);
}

int search_define(sqlite3 *database)
{
    return sqlite3_create_function(database, "has_words", 2, SQLITE_UTF8 | SQLITE_DETERMINISTIC,
                                   NULL, has_words, NULL, NULL);
}
