#include "worker/cli/text.h"

#include "common/controls.h"
#include "common/json.h"
#include "common/memory.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

struct phrase phrase_of(const char *format, ...)
{
    struct phrase out;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(out.text, sizeof out.text, format, arguments);
    va_end(arguments);
    return out;
}

struct phrase with_error(double value, double error)
{
    if (!isfinite(value))
        return phrase_of("-");
    if (!isfinite(error))
        return phrase_of("%.6g ± ?", value);
    if (error < 1e-12 || error > 1e5 || fabs(value) > 1e7)
        return phrase_of("%.6g ± %.2g", value, error);
    int decimals = (int)fmax(0, 1 - floor(log10(error)));
    return phrase_of("%.*f ± %.*f", decimals, value, decimals, error);
}

struct phrase measured_or_exact(double value, double error)
{
    /* Rounding leaves a figure that was given with an error near the last digit of a double. */
    return error <= 1e-9 * fabs(value) ? phrase_of("%.6g", value) : with_error(value, error);
}

struct phrase estimate_text(const json_t *figures)
{
    return with_error(json_figure_at(figures, "delta_f"), json_figure_at(figures, "error"));
}

struct phrase twin_text(const json_t *object, const char *key)
{
    return with_error(json_figure_at(object, key),
                      json_figure_at(object, phrase_of("%s_error", key).text));
}

struct phrase exact_or_twin_text(const json_t *object, const char *key)
{
    return measured_or_exact(json_figure_at(object, key),
                             json_figure_at(object, phrase_of("%s_error", key).text));
}

struct phrase figure_text(const json_t *object, const char *key)
{
    double value = json_figure_at(object, key);
    return isfinite(value) ? phrase_of("%.3g", value) : phrase_of("-");
}

struct phrase count_text(const json_t *object, const char *key)
{
    double value = json_figure_at(object, key);
    return isfinite(value) ? phrase_of("%.0f", value) : phrase_of("-");
}

struct phrase lambda_text(const json_t *components)
{
    struct phrase out = {""};
    size_t index;
    const json_t *component;
    json_array_foreach (components, index, component)
        out = phrase_of("%s%s%g", out.text, index ? " " : "", json_number_value(component));
    return out;
}

struct phrase duration_text(double seconds)
{
    if (seconds >= 3600)
        return phrase_of("%.0f:%02.0f:%02.0f", floor(seconds / 3600),
                         floor(fmod(seconds, 3600) / 60), floor(fmod(seconds, 60)));
    return phrase_of("%.0f:%02.0f", floor(seconds / 60), floor(fmod(seconds, 60)));
}

const char *string_at(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

void print_safely(FILE *out, const char *text, size_t length)
{
    char *part = format_text("%.*s", (int)length, text);
    json_t *valid = json_lossy_string(part);
    for (const char *c = json_string_value(valid); *c;) {
        size_t control = control_size(c);
        fputc(control ? '?' : *c, out);
        c += control ? control : 1;
    }
    json_decref(valid);
    free(part);
}

void print_words(FILE *out, const char *text)
{
    print_safely(out, text, strlen(text));
}

/* In characters, where printf would count bytes. */
static int width_of(const char *text)
{
    int width = 0;
    for (; *text; text++)
        width += (*text & 0xC0) != 0x80;
    return width;
}

void print_cell(FILE *out, const char *text, int width)
{
    print_words(out, text);
    width -= width_of(text);
    fprintf(out, "%*s", width > 1 ? width : 1, "");
}

void print_line(FILE *out, const char *label, const char *text, const char *unit)
{
    print_cell(out, label, LABEL_WIDTH);
    print_words(out, text);
    fprintf(out, "%s\n", unit);
}

void print_wrapped(FILE *out, const char *text)
{
    while (*text) {
        size_t length = strlen(text);
        const char *space = length > PAGE_WIDTH ? memrchr(text, ' ', PAGE_WIDTH) : NULL;
        length = space ? (size_t)(space - text) : length;
        fputs("  ", out);
        print_safely(out, text, length);
        fputc('\n', out);
        text += length + (space != NULL);
    }
}

void print_columns(FILE *out, json_t *lines)
{
    enum { GAP = 3 };
    size_t row, column, columns = 0;
    json_t *line, *cell;
    json_array_foreach (lines, row, line)
        columns = json_array_size(line) > columns ? json_array_size(line) : columns;
    int *widths = allocate(columns, sizeof *widths);
    json_array_foreach (lines, row, line)
        json_array_foreach (line, column, cell)
            widths[column] = (int)fmax(widths[column], width_of(json_string_value(cell)) + GAP);
    json_array_foreach (lines, row, line) {
        size_t count = json_array_size(line);
        while (count && !json_string_length(json_array_get(line, count - 1)))
            count--;
        for (column = 0; column < count; column++) {
            const char *text = json_string_value(json_array_get(line, column));
            if (column + 1 < count)
                print_cell(out, text, widths[column]);
            else
                print_words(out, text);
        }
        fputc('\n', out);
    }
    free(widths);
    json_decref(lines);
}

json_t *add_line(json_t *lines)
{
    json_array_append_new(lines, json_array());
    return json_array_get(lines, json_array_size(lines) - 1);
}

void add_cell(json_t *line, const char *text)
{
    json_array_append_new(line, json_lossy_string(text));
}
