#include "worker/formats/topology/line.h"

#include "common/json.h"

#include <math.h>
#include <stdarg.h>

constexpr size_t MOST_WARNINGS_OF_A_CODE = 5;
constexpr double LARGEST_NUMBER = 1e20;

bool line_advance(struct line *line, struct text *text)
{
    bool taken = text_take_line(text, &line->rest);
    line->number += taken;
    return taken;
}

static void describe(struct problem *problem, const struct line *line, const char *format,
                     va_list arguments)
{
    char cause[sizeof problem->detail];
    vsnprintf(cause, sizeof cause, format, arguments);
    refuse_file(problem, line->file, line->number, "%s", cause);
}

bool refuse_line(const struct line *line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    describe(&line->remarks->problem, line, format, arguments);
    va_end(arguments);
    return false;
}

void warn_of_line(const struct line *line, const char *code, const char *format, ...)
{
    size_t index, alike = 0;
    const json_t *earlier;
    json_array_foreach (line->remarks->warnings, index, earlier)
        alike += !strcmp(json_string_value(json_object_get(earlier, "code")), code);
    if (alike == MOST_WARNINGS_OF_A_CODE)
        return;
    struct problem warning = {};
    va_list arguments;
    va_start(arguments, format);
    describe(&warning, line, format, arguments);
    va_end(arguments);
    json_array_append_new(line->remarks->warnings, json_pack("{ss so}", "code", code, "message",
                                                             json_lossy_string(warning.detail)));
}

struct text line_peek(const struct line *line)
{
    struct text rest = line->rest, word;
    text_take_word(&rest, &word);
    return word;
}

bool is_number(struct text word, double *value)
{
    return text_number(word, '.', value) && fabs(*value) < LARGEST_NUMBER;
}

bool expect_number(const struct line *line, struct text field, const char *what, double *value)
{
    if (is_number(field, value))
        return true;
    *value = 0;
    if (!text_size(field))
        return refuse_line(line, "The line lacks %s.", what);
    return refuse_line(line, "Expected a number for %s, and found \"%.*s\".", what, QUOTED(field));
}

bool expect_integer(const struct line *line, struct text field, const char *what, int least,
                    int most, int *value)
{
    double number;
    *value = least;
    if (!expect_number(line, field, what, &number))
        return false;
    if (number != floor(number) || number < least || number > most)
        return refuse_line(line, "Expected a whole number from %d to %d for %s, and found %.*s.",
                           least, most, what, QUOTED(field));
    *value = (int)number;
    return true;
}

bool take_word(struct line *line, const char *what, struct text *word)
{
    return text_take_word(&line->rest, word) || refuse_line(line, "The line lacks %s.", what);
}

bool take_number(struct line *line, const char *what, double *value)
{
    struct text word;
    text_take_word(&line->rest, &word);
    return expect_number(line, word, what, value);
}

bool take_integer(struct line *line, const char *what, int least, int most, int *value)
{
    struct text word;
    text_take_word(&line->rest, &word);
    return expect_integer(line, word, what, least, most, value);
}

struct text take_columns(struct line *line, size_t width)
{
    struct text field = line->rest;
    if (text_size(field) > width)
        field.end = field.begin + width;
    line->rest.begin = field.end;
    return text_trimmed(field);
}

struct label label_of(struct text text)
{
    struct label label = {};
    size_t room = sizeof label.text - 1;
    memcpy(label.text, text.begin, text_size(text) < room ? text_size(text) : room);
    return label;
}

long name_find(const json_t *table, struct text name)
{
    const json_t *place = json_object_getn(table, name.begin, text_size(name));
    return place ? json_integer_value(place) : -1;
}

void name_enter(json_t *table, struct text name, size_t place)
{
    json_object_setn_new_nocheck(table, name.begin, text_size(name), json_integer(place));
}
