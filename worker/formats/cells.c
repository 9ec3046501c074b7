#include "worker/formats/cells.h"

#include "common/memory.h"

#include <ctype.h>

bool cell_is_missing_mark(struct text cell)
{
    static const char *const starts[] = {"#N/A", "#DIV/0", "#VALUE!", "#NUM!", "#REF!", "#NAME?"};
    static const char *const words[] = {"NA", "N/A", "null", "None"};
    for (size_t i = 0; i < COUNT_OF(starts); i++)
        if (text_starts(cell, starts[i]))
            return true;
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (text_is(cell, words[i]))
            return true;
    return false;
}

bool line_is_skipped(struct text line)
{
    line = text_trimmed(line);
    return !text_size(line) || *line.begin == '@' ||
           (*line.begin == '#' && !cell_is_missing_mark(line));
}

/* The size of the character at the front if it is one of those, or 0. */
static size_t size_among(struct text text, const char *const *characters)
{
    while (*characters && !text_starts(text, *characters))
        characters++;
    return *characters ? strlen(*characters) : 0;
}

static size_t bar_size(struct text text)
{
    return size_among(text, (const char *[]){"|", "│", "┃", "║", "┆", NULL});
}

/* Unicode's characters for drawing boxes, U+2500 to U+257F. */
static bool starts_with_box(struct text text)
{
    return text_size(text) >= 3 && (text_starts(text, "\xE2\x94") || text_starts(text, "\xE2\x95"));
}

bool line_is_rule(struct text line)
{
    size_t strokes = 0, most = 0;
    if (text_size(line) && isdigit((unsigned char)line.end[-1]))
        return false;
    while (line.begin < line.end) {
        bool box = starts_with_box(line), stroke = box || *line.begin == '-' ||
                                                   *line.begin == '=' || *line.begin == '_' ||
                                                   *line.begin == ':';
        if (!stroke && !(*line.begin && strchr("+| \t", *line.begin)))
            return false;
        strokes = stroke ? strokes + 1 : 0;
        most = strokes > most ? strokes : most;
        line.begin += box ? 3 : 1;
    }
    return most >= 3;
}

bool rule_is_of_grid(struct text rule)
{
    return text_has(rule, "+") || text_has(rule, "┼") || text_has(rule, "├");
}

struct text line_without_frame(struct text line)
{
    struct text inner = text_trimmed(line);
    if (!text_size(inner) || (*inner.begin != '|' && *inner.begin != '\xE2'))
        return line;
    size_t size = bar_size(inner);
    return size && text_size(inner) >= 2 * size &&
                   bar_size((struct text){inner.end - size, inner.end})
               ? (struct text){inner.begin + size, inner.end - size}
               : line;
}

/* A no-break space is a blank, except where it may set off thousands, as in "1 234,5", or
 * pads another delimiter. */
static size_t no_break_size(struct text line, const char *c)
{
    size_t size = size_among((struct text){c, line.end},
                             (const char *[]){"\u00A0", "\u202F", "\u2009", "\u3000", NULL});
    const char *after = c + size;
    if (size &&
        ((c > line.begin && strchr(",;", c[-1])) || (after < line.end && strchr(",;", *after))))
        return 0;
    while (after < line.end && isdigit((unsigned char)*after))
        after++;
    return after == c + size + 3 && c > line.begin && isdigit((unsigned char)c[-1]) ? 0 : size;
}

/* The size of the delimiter that stands at `c`, or 0. */
static inline size_t delimiter_size(struct text line, const char *c, char delimiter)
{
    if ((signed char)*c >= 0)
        return delimiter && (*c == delimiter || (delimiter == ' ' && *c == '\t'));
    return delimiter == ' '   ? no_break_size(line, c)
           : delimiter == '|' ? bar_size((struct text){c, line.end})
                              : 0;
}

bool line_take_cell(struct text *rest, char delimiter, struct text *cell)
{
    const char *c = rest->begin;
    size_t size = 0;
    if (c == rest->end)
        return false;
    while (c < rest->end && *c == ' ')
        c++;
    while (delimiter == ' ' && c < rest->end && (size = delimiter_size(*rest, c, ' ')))
        c += size;
    const char *begin = c;
    for (bool quoted = false;
         c < rest->end && (quoted || !(size = delimiter_size(*rest, c, delimiter))); c++)
        quoted ^= *c == '"';
    rest->begin = c < rest->end ? c + size : c;
    *cell = text_trimmed((struct text){begin, c});
    if (text_size(*cell) >= 2 && (*cell->begin == '"' || *cell->begin == '\'') &&
        cell->end[-1] == *cell->begin)
        *cell = text_trimmed((struct text){cell->begin + 1, cell->end - 1});
    return true;
}

size_t line_cells(struct text line, char delimiter, struct text *cells)
{
    size_t count = 0, filled = 0;
    line = delimiter == '|' || !delimiter ? line_without_frame(line) : line;
    for (struct text cell; filled <= MAX_COLUMNS && line_take_cell(&line, delimiter, &cell);) {
        if (count <= MAX_COLUMNS)
            cells[count++] = cell;
        filled = text_size(cell) ? count : filled;
    }
    return filled;
}
