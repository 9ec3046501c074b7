/* JSON: an array of values, of rows or of records, or an object of arrays. An object may also give
 * `unit`, `temperature` and `reverse_sign`, and may be a whole work job. */
#include "common/json.h"
#include "common/json_text.h"
#include "common/memory.h"
#include "worker/formats/columns.h"
#include "worker/formats/format.h"
#include "worker/formats/settings.h"

#include <math.h>
#include <string.h>

/* A document is held whole, and takes about ten times its size. */
enum { MOST_JSON_BYTES = 64 << 20 };

/* It may lie in `copy`, which the caller frees. */
static struct text without_comments(struct text text, struct buffer *copy)
{
    struct cursor plain = json_plain_text(text.begin, text_size(text), copy);
    return (struct text){plain.next, plain.next + plain.left};
}

static bool opens_a_document(struct text head)
{
    for (struct text line; text_take_line(&head, &line);) {
        line = text_trimmed(line);
        if (!text_size(line))
            continue;
        /* "[kJ/mol]" or "[run 3]" above a table is a title. */
        struct text inside = text_trimmed((struct text){line.begin + 1, line.end});
        return *line.begin == '{' ||
               (*line.begin == '[' &&
                (!text_size(inside) || strchr("[]{\"-0123456789", *inside.begin) ||
                 text_starts(inside, "Infinity") || text_starts(inside, "NaN")));
    }
    return false;
}

static bool recognises(struct text head)
{
    struct buffer copy = {0};
    bool is_json = opens_a_document(without_comments(head, &copy));
    buffer_free(&copy);
    return is_json;
}

/* Folders also hold settings, and saved results. */
static bool holds_work(const char *name, struct text head)
{
    (void)name;
    return !text_has(head, "\"verdict\"") &&
           (text_starts(text_trimmed(head), "[") || text_has(head, "\"forward\"") ||
            text_has(head, "\"reverse\"") || text_has(head, "\"work\""));
}

/* Python writes Infinity and NaN bare, which JSON forbids. This puts them in quotes. */
static struct buffer with_words_quoted(struct text text)
{
    static const char *const words[] = {"-Infinity", "Infinity", "NaN"};
    struct buffer out = {0};
    const char *copied = text.begin;
    bool in_string = false;
    for (const char *c = text.begin; c < text.end; c++) {
        if (in_string && *c == '\\' && c + 1 < text.end)
            c++;
        else if (*c == '"')
            in_string = !in_string;
        for (size_t i = 0; !in_string && i < COUNT_OF(words); i++)
            if (*c == *words[i] && text_starts((struct text){c, text.end}, words[i])) {
                buffer_append(&out, copied, c - copied);
                buffer_printf(&out, "\"%s\"", words[i]);
                copied = c + strlen(words[i]);
                c = copied - 1;
                break;
            }
    }
    buffer_append(&out, copied, text.end - copied);
    return out;
}

static json_t *parse(struct reading *reading)
{
    struct buffer raw = input_take_all(reading->input, MOST_JSON_BYTES);
    json_t *document = NULL;
    if (raw.size > MOST_JSON_BYTES) {
        REFUSE_FILE(reading, "A JSON file may have up to %d MiB. Use .npy or CSV for more.",
                    MOST_JSON_BYTES >> 20);
    } else {
        struct problem problem = {0};
        struct buffer copy = {0};
        struct buffer text = with_words_quoted(
            without_comments((struct text){raw.data, raw.data + raw.size}, &copy));
        buffer_free(&copy);
        document = json_parse_document(text.data, text.size, &problem);
        if (!document)
            REFUSE_FILE(reading, "%s", problem.detail);
        buffer_free(&text);
    }
    buffer_free(&raw);
    return document;
}

static void list_columns(struct columns *columns, json_t *document)
{
    const char *key;
    json_t *value, *first = json_array_get(document, 0);
    json_object_foreach (document, key, value)
        if (json_is_array(value) && strcmp(key, "tags") != 0 && columns->count <= MAX_COLUMNS)
            columns_add(columns, text_of(key), true);
    json_object_foreach (first, key, value)
        if (columns->count <= MAX_COLUMNS)
            columns_add(columns, text_of(key), !isnan(work_value(value)));
    if (!json_is_array(document) || json_is_object(first))
        return;
    size_t count = json_is_array(first) ? json_array_size(first) : 1;
    count = json_is_array(first) && count > json_array_size(document) ? json_array_size(document)
                                                                      : count;
    while (columns->count < count && columns->count <= MAX_COLUMNS)
        columns_add(columns, text_of(""), true);
}

/* Nulls may pad the end of the shorter direction. */
static bool read_column(struct reading *reading, json_t *document, const char *name, size_t column,
                        struct series *series)
{
    json_t *row, *first = json_array_get(document, 0), *rows = document;
    bool by_rows = json_is_array(first) && json_array_size(first) <= json_array_size(document);
    if (json_is_object(document))
        rows = json_object_get(document, name);
    else if (json_is_array(first) && !by_rows)
        rows = json_array_get(document, column);
    size_t index;
    json_array_foreach (rows, index, row) {
        const json_t *cell = json_is_object(first) && json_is_object(row)
                                 ? json_object_get(row, name)
                             : by_rows && json_is_array(row) ? json_array_get(row, column)
                                                             : row;
        if (!cell || json_is_null(cell))
            continue;
        double work = json_number_value(cell);
        if (!json_is_number(cell) &&
            !(json_is_string(cell) &&
              text_number(text_trimmed(text_of(json_string_value(cell))), '.', &work)))
            return REFUSE_FILE(reading, "Entry %zu of the work is not a number.", index + 1);
        if (series->work.count < index)
            return REFUSE_FILE(reading,
                               "Entry %zu of the work is null or missing, which may stand for NaN "
                               "or infinity. Write \"inf\", or remove it.",
                               series->work.count + 1);
        if (!reading_add_work(reading, series, work))
            return false;
    }
    if (series->work.count < json_array_size(rows))
        remark(reading->remarks, "empty_cells", reading->name,
               "The last %zu entries of a column are null or missing, and were taken as padding. "
               "If they stand for infinite work, write \"inf\".",
               json_array_size(rows) - series->work.count);
    return true;
}

static bool check_records(struct reading *reading, json_t *document)
{
    bool labelled[DIRECTIONS] = {0};
    size_t index;
    const char *key;
    json_t *record, *value;
    json_array_foreach (document, index, record)
        json_object_foreach (record, key, value)
            if (json_is_string(value) &&
                !check_row_label(reading, text_of(json_string_value(value)), labelled))
                return false;
    return true;
}

static void read_json(struct reading *reading)
{
    json_t *whole = parse(reading), *system = json_object_get(whole, "system");
    json_t *document = json_is_object(system) ? system : whole;
    struct columns columns = {0};
    struct chosen chosen = {0};
    settings_read(reading, document);
    list_columns(&columns, document);
    bool going = !problem_found(reading->problem) && check_records(reading, document) &&
                 columns_choose(reading, &columns, &chosen);
    for (size_t i = 0; going && columns.count && i < chosen.count; i++)
        going = read_column(reading, document, columns.column[chosen.column[i]].name,
                            chosen.column[i], &reading->runs[0]->series[i]);
    columns_free(&columns);
    json_decref(whole);
}

const struct format format_json = {
    .name = "json",
    .content = CONTENT_PLAIN,
    .has_columns = true,
    .recognises = recognises,
    .holds_work = holds_work,
    .read = read_json,
};
