#include "worker/formats/list.h"

#include "common/json.h"
#include "common/memory.h"

#include <stdlib.h>

enum { MOST_BYTES = 64 << 20, ROWS_TO_JUDGE = 200 };

struct buffer list_load(struct source source, struct problem *problem)
{
    struct input *input = input_open(source, MAX_FILE_BYTES, problem);
    struct buffer text = input_take_all(input, MOST_BYTES);
    input_close(input);
    buffer_append(&text, "\n", 1);
    if (text.size > MOST_BYTES)
        refuse_file(problem, source.name, 0, "A list may have at most %d MiB.", MOST_BYTES >> 20);
    else if (memchr(text.data, '\0', text.size))
        refuse_file(problem, source.name, 0,
                    "This is binary data. Give a text file, and save a workbook's sheet as CSV.");
    return text;
}

bool cell_is_number(struct text cell)
{
    double value;
    return text_number(cell, '.', &value) || text_number(cell, ',', &value);
}

static bool starts_comment(struct text cell)
{
    return text_starts(cell, "#") && !cell_is_missing_mark(cell);
}

/* Between blanks, a unit in brackets belongs to the word before it. */
static size_t join_brackets(struct text *cells, size_t count)
{
    size_t kept = count > 0;
    for (size_t c = 1; c < count; c++)
        if (text_starts(cells[c], "(") || text_starts(cells[c], "["))
            cells[kept - 1].end = cells[c].end;
        else
            cells[kept++] = cells[c];
    return kept;
}

static void split_row(struct list *list, struct text line)
{
    list->row = text_trimmed(line);
    bool marked = starts_comment(list->row);
    if (marked)
        line = text_trimmed(text_after(list->row, "#"));
    for (const char *c = line.begin + 1; !marked && c < line.end; c++)
        if (*c == '#' && c[-1] == ' ' && (c + 1 == line.end || c[1] == ' '))
            line.end = c;
    list->count = line_cells(line, list->delimiter, list->cells);
    if (list->delimiter == ' ' || (marked && list->count == 1))
        list->count = join_brackets(list->cells, line_cells(line, ' ', list->cells));
    list->is_comment = marked || (list->count && starts_comment(list->cells[0]));
    list->numbers = 0;
    for (size_t c = 0; c < list->count; c++)
        list->numbers += cell_is_number(list->cells[c]);
}

bool list_next(struct list *list)
{
    for (struct text line; !problem_found(list->problem) && text_take_line(&list->rest, &line);) {
        list->line++;
        if (line_is_rule(line))
            continue;
        split_row(list, line);
        if (list->count)
            return true;
    }
    return false;
}

void list_open(struct list *list, const char *name, struct text text, size_t numbers,
               enum decimal_mark mark, struct problem *problem)
{
    static const char delimiters[] = {';', '\t', '|', ',', ' '};
    size_t most = 0;
    char best = ',';
    for (size_t d = 0; d < COUNT_OF(delimiters); d++) {
        size_t found = 0;
        *list = (struct list){name, problem, text, .delimiter = delimiters[d]};
        for (size_t rows = 0; rows < ROWS_TO_JUDGE && list_next(list); rows += !list->is_comment) {
            size_t own = list->numbers - cell_is_number(list->cells[0]);
            found += list->is_comment ? 0 : own < numbers ? own : numbers;
        }
        best = found > most ? delimiters[d] : best;
        most = found > most ? found : most;
    }
    *list = (struct list){name, problem, text, best, .marks = marks_begin(mark, best)};
}

struct text list_cell(const struct list *list, size_t column)
{
    return column < list->count ? list->cells[column] : text_of("");
}

bool list_number(struct list *list, size_t column, const char *meaning, double *value)
{
    struct text cell = list_cell(list, column);
    if (!text_size(cell))
        return REFUSE_ROW(list, "The row lacks %s.", meaning);
    if (!text_number(cell, text_has(cell, ",") ? ',' : '.', value) || !(fabs(*value) < 1e30))
        return REFUSE_ROW(list, "\"%.*s\" stands for %s, but is not a finite number.", QUOTED(cell),
                          meaning);
    return marks_note(&list->marks, cell, list->name, list->line, list->problem);
}

json_t *list_text(const struct list *list, size_t column)
{
    struct text cell = list_cell(list, column);
    char *plain = format_text("%.*s", (int)text_size(cell), cell.begin);
    /* A no-break space looks like any other, and must not make another ligand. */
    for (char *space; (space = strstr(plain, "\u00A0"));) {
        *space = ' ';
        memmove(space + 1, space + 2, strlen(space + 1));
    }
    json_t *text = json_lossy_string(plain);
    free(plain);
    return text;
}
