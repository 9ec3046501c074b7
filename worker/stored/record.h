/* A record is a blob's payload that describes itself:
 *
 *     a JSON object    "kind", "version", and the record's fields
 *     a NUL
 *     bytes            of its arrays, little-endian
 *
 * A field that is an array is {"type", "count", "offset"}, counted from the NUL's end. A number
 * that is not finite is the text "inf", "-inf" or "nan".
 *
 * One function lists a struct's fields for both ways: each call below writes its value if the
 * record is being written, and otherwise reads it. A field that a record lacks keeps its value, so
 * a new one needs only a default. A change of meaning raises its kind's version in kinds.c. */
#pragma once

#include "common/task/blob.h"

#include <jansson.h>

enum record_state { RECORD_SOUND, RECORD_MALFORMED, RECORD_NEWER };
enum element { ELEMENT_UINT32, ELEMENT_FLOAT32, ELEMENT_FLOAT64 };

struct record_body;

/* The whole record, or an object within it. */
struct record {
    json_t *fields;
    struct record_body *body;
    bool writing;
};

struct record record_write(const char *kind, int version);
/* Ends a record that was written, and returns it sealed. */
struct blob record_seal(struct record *record, const char *name);

/* Turns a record that was written into one to read. */
void record_rewind(struct record *written);

/* The payload must outlive the record. */
struct record record_read(struct cursor payload, const char *kind, int newest_version);
/* Ends a record that was read. Unless it is sound, nothing that was read may be used. */
enum record_state record_close(struct record *record);

/* Makes the record malformed unless a condition on what was read holds. Returns it. */
bool record_check(const struct record *record, bool sound);

bool record_has(const struct record *record, const char *key);
struct record record_child(const struct record *record, const char *key);

/* The object at `index` in the list `key`. A writer adds them in order. */
struct record record_entry(const struct record *record, const char *key, size_t index);
size_t record_entries(const struct record *record, const char *key);

void record_flag(const struct record *record, const char *key, bool *value);
void record_integer(const struct record *record, const char *key, long *value);
void record_real(const struct record *record, const char *key, double *value);

/* A list may be shorter in the record than `count`, but not longer. */
void record_integers(const struct record *record, const char *key, long *values, size_t count);
void record_reals(const struct record *record, const char *key, double *values, size_t count);

/* One of the NULL-terminated words, by its index. */
void record_word(const struct record *record, const char *key, const char *const *words,
                 int *index);

/* Any JSON, or NULL for none. A reader gets a new reference. */
void record_json(const struct record *record, const char *key, json_t **value);

/* A figure that the data's meaning rests on. A record with another is not read as if it had ours.
 */
void record_constant(const struct record *record, const char *key, double value);

/* An array, which must be there and have just this many elements. */
void record_array(const struct record *record, const char *key, enum element element, void *values,
                  size_t count);
size_t record_array_count(const struct record *record, const char *key);
