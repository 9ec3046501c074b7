#include "common/csv.h"

#include "common/controls.h"
#include "common/json.h"

#include <string.h>

void csv_write_text(struct buffer *out, const char *text)
{
    text = text ? text : "";
    /* Spreadsheets skip blanks before they look for a formula's first character. */
    char first = text[strspn(text, " \t\r\n")];
    bool formula = (first && strchr("=+-@", first)) || *text == '\t' || *text == '\r';
    size_t quotes = formula || strpbrk(text, ",;\"\t\r\n");
    buffer_append(out, "\"", quotes);
    buffer_append(out, "'", formula);
    struct buffer escaped = {0};
    append_with_escapes(&escaped, text, CSV_CONTROLS);
    for (size_t i = 0; i < escaped.size; i++) {
        buffer_append(out, "\"", escaped.data[i] == '"');
        buffer_append(out, &escaped.data[i], 1);
    }
    buffer_free(&escaped);
    buffer_append(out, "\"", quotes);
    buffer_append(out, ",", 1);
}

void csv_write_value(struct buffer *out, const json_t *value)
{
    if (json_is_number(value) || json_is_boolean(value)) {
        json_write(out, value, 0);
        buffer_append(out, ",", 1);
        return;
    }
    struct buffer text = {0};
    if (json_is_object(value) || json_is_array(value))
        json_write(&text, value, 0);
    csv_write_text(out, text.size ? text.data : json_string_value(value));
    buffer_free(&text);
}

void csv_write_keys(struct buffer *out, const char *prefix, const char *const *keys)
{
    for (; *keys; keys++)
        buffer_printf(out, "%s%s,", prefix, *keys);
}

void csv_write_members(struct buffer *out, const json_t *object, const char *const *keys)
{
    for (; *keys; keys++)
        csv_write_value(out, json_object_get(object, *keys));
}

void csv_end_line(struct buffer *out)
{
    out->data[out->size - 1] = '\n';
}
