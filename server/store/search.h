/* Finding jobs by their words. A job's row of job_words has each of its words after a space, and
 * then what the list calls it, whose numbers must match whole:
 *
 *      ann cavity 0.8 argon#job#23#scan#2#        with "job" only if it has no name
 *
 * A search reads these rows one after the other, which takes much the same time whatever its words
 * are. FTS5 is quicker for a rare word, but takes several times as long for many common ones. */
#pragma once

#include "common/buffer.h"

#include <sqlite3.h>

enum { MAX_SEARCH_WORDS = 16 };

/* Stores the words of a job that is new or has new labels, and its name's sort key. */
void search_add(long job);

/* The same for all jobs that lack them, as after a migration. */
void search_add_missing(void);

long search_word_count(const char *search);

/* Adds the SQL function has_words(words, pattern). Returns SQLite's result code. */
int search_define(sqlite3 *database);

/* The pattern for has_words, to be bound as bytes. It is empty for NULL or a text without words.
 * The caller frees it. */
struct buffer search_pattern(const char *search);
