#include "worker/stored/record.h"

#include "common/json.h"
#include "common/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    const char *name;
    size_t size;
} elements[] = {
    [ELEMENT_UINT32] = {"uint32", 4},
    [ELEMENT_FLOAT32] = {"float32", 4},
    [ELEMENT_FLOAT64] = {"float64", 8},
};

struct record_body {
    json_t *root;
    struct buffer written; /* the arrays' bytes */
    struct cursor bytes;   /* the same, for a reader */
    enum record_state state;
};

static struct record record_of(json_t *root, bool writing)
{
    struct record_body *body = allocate(1, sizeof *body);
    body->root = root;
    return (struct record){root, body, writing};
}

struct record record_write(const char *kind, int version)
{
    return record_of(json_pack("{ss si}", "kind", kind, "version", version), true);
}

struct blob record_seal(struct record *record, const char *name)
{
    /* jansson's 17 digits read back exactly. */
    char *text = json_dumps(record->fields, JSON_COMPACT);
    struct buffer payload = {0};
    buffer_append(&payload, text, strlen(text) + 1);
    buffer_append(&payload, record->body->written.data, record->body->written.size);
    struct blob blob = blob_seal(name, payload.data, payload.size);
    buffer_free(&payload);
    free(text);
    record_close(record);
    return blob;
}

void record_rewind(struct record *written)
{
    written->body->bytes =
        (struct cursor){written->body->written.data, written->body->written.size, false};
    written->writing = false;
}

struct record record_read(struct cursor payload, const char *kind, int newest_version)
{
    size_t length = strnlen(payload.next, payload.left);
    struct record record = record_of(json_loadb(payload.next, length, 0, NULL), false);
    const char *name = NULL;
    int version = 0;
    json_unpack(record.fields, "{ss si}", "kind", &name, "version", &version);
    if (!record_check(&record, length < payload.left && version > 0 && !strcmp(name, kind)))
        record.fields = NULL;
    else if (version > newest_version)
        record.body->state = RECORD_NEWER, record.fields = NULL;
    else
        record.body->bytes =
            (struct cursor){payload.next + length + 1, payload.left - length - 1, false};
    return record;
}

enum record_state record_close(struct record *record)
{
    enum record_state state = record->body->state;
    json_decref(record->body->root);
    buffer_free(&record->body->written);
    free(record->body);
    *record = (struct record){0};
    return state;
}

bool record_check(const struct record *record, bool sound)
{
    if (!sound && record->body->state == RECORD_SOUND)
        record->body->state = RECORD_MALFORMED;
    return sound;
}

bool record_has(const struct record *record, const char *key)
{
    return json_object_get(record->fields, key);
}

/* For a writer, stores `written` and returns NULL. For a reader, returns the field, if it is there.
 */
static json_t *exchange(const struct record *record, const char *key, json_t *written)
{
    if (!record->writing)
        return json_object_get(record->fields, key);
    json_object_set_new(record->fields, key, written);
    return NULL;
}

#define EXCHANGE(record, key, value) exchange(record, key, (record)->writing ? (value) : NULL)

static struct record within(const struct record *record, json_t *object)
{
    record_check(record, !object || json_is_object(object));
    return (struct record){object, record->body, record->writing};
}

struct record record_child(const struct record *record, const char *key)
{
    if (record->writing && !record_has(record, key))
        exchange(record, key, json_object());
    return within(record, json_object_get(record->fields, key));
}

size_t record_entries(const struct record *record, const char *key)
{
    return json_array_size(json_object_get(record->fields, key));
}

struct record record_entry(const struct record *record, const char *key, size_t index)
{
    if (record->writing && !record_has(record, key))
        exchange(record, key, json_array());
    json_t *list = json_object_get(record->fields, key);
    if (record->writing)
        json_array_append_new(list, json_object());
    return within(record, json_array_get(list, index));
}

void record_flag(const struct record *record, const char *key, bool *value)
{
    const json_t *field = EXCHANGE(record, key, json_boolean(*value));
    if (field && record_check(record, json_is_boolean(field)))
        *value = json_is_true(field);
}

static void read_integer(const struct record *record, const json_t *field, long *value)
{
    if (field && record_check(record, json_is_integer(field)))
        *value = json_integer_value(field);
}

void record_integer(const struct record *record, const char *key, long *value)
{
    read_integer(record, EXCHANGE(record, key, json_integer(*value)), value);
}

static json_t *real_to_json(double value)
{
    return isfinite(value) ? json_real(value)
                           : json_string(isnan(value) ? "nan"
                                         : value > 0  ? "inf"
                                                      : "-inf");
}

static void read_real(const struct record *record, const json_t *field, double *value)
{
    if (json_is_string(field))
        *value = strtod(json_string_value(field), NULL);
    else if (field && record_check(record, json_is_number(field)))
        *value = json_number_value(field);
}

void record_real(const struct record *record, const char *key, double *value)
{
    read_real(record, EXCHANGE(record, key, real_to_json(*value)), value);
}

static json_t *list_of(const struct record *record, const char *key, size_t most)
{
    if (record->writing)
        exchange(record, key, json_array());
    json_t *list = json_object_get(record->fields, key);
    record_check(record, !list || (json_is_array(list) && json_array_size(list) <= most));
    return list;
}

void record_integers(const struct record *record, const char *key, long *values, size_t count)
{
    json_t *list = list_of(record, key, count);
    for (size_t i = 0; i < count; i++)
        if (record->writing)
            json_array_append_new(list, json_integer(values[i]));
        else
            read_integer(record, json_array_get(list, i), &values[i]);
}

void record_reals(const struct record *record, const char *key, double *values, size_t count)
{
    json_t *list = list_of(record, key, count);
    for (size_t i = 0; i < count; i++)
        if (record->writing)
            json_array_append_new(list, real_to_json(values[i]));
        else
            read_real(record, json_array_get(list, i), &values[i]);
}

void record_word(const struct record *record, const char *key, const char *const *words, int *index)
{
    const json_t *field = EXCHANGE(record, key, json_string(words[*index]));
    const char *word = json_is_string(field) ? json_string_value(field) : "";
    int found = 0;
    while (words[found] && strcmp(words[found], word) != 0)
        found++;
    if (field && record_check(record, words[found]))
        *index = found;
}

void record_json(const struct record *record, const char *key, json_t **value)
{
    if (record->writing && *value)
        exchange(record, key, json_incref(*value));
    else if (!record->writing && record_has(record, key))
        *value = json_incref(json_object_get(record->fields, key));
}

void record_constant(const struct record *record, const char *key, double value)
{
    double stored = record->writing ? value : NAN;
    record_real(record, key, &stored);
    record_check(record, stored == value);
}

size_t record_array_count(const struct record *record, const char *key)
{
    json_int_t count =
        json_integer_value(json_object_get(json_object_get(record->fields, key), "count"));
    return record_check(record, count >= 0 && (size_t)count <= record->body->bytes.left) ? count
                                                                                         : 0;
}

void record_array(const struct record *record, const char *key, enum element element, void *values,
                  size_t count)
{
    struct record_body *body = record->body;
    size_t size = count * elements[element].size;
    json_t *field =
        EXCHANGE(record, key,
                 json_pack("{ss sI sI}", "type", elements[element].name, "count", (json_int_t)count,
                           "offset", (json_int_t)body->written.size));
    if (record->writing) {
        buffer_append(&body->written, values, size);
        return;
    }
    const char *type;
    json_int_t stored, offset;
    bool sound =
        !json_unpack(field, "{ss sI sI}", "type", &type, "count", &stored, "offset", &offset) &&
        !strcmp(type, elements[element].name) && (size_t)stored == count && offset >= 0 &&
        (size_t)offset + size <= body->bytes.left;
    if (record_check(record, sound) && size)
        memcpy(values, body->bytes.next + offset, size);
}
