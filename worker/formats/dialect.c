#include "worker/formats/dialect.h"

#include "common/memory.h"
#include "worker/formats/format.h"
#include "worker/formats/names.h"
#include "worker/formats/units.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_LINES = 400 };

/* The first lines that are neither blank nor rules. */
struct head {
    struct text line[MOST_LINES];
    size_t number[MOST_LINES];
    size_t count;
    char delimiter;
    size_t width;
    bool has_row_names;
    bool numeric[MAX_COLUMNS + 1];
    struct text cells[MAX_COLUMNS + 2]; /* of the line last split */
};

static bool is_number(struct text cell, double *value)
{
    return text_number(cell, '.', value) || text_number(cell, ',', value);
}

struct census {
    size_t cells, numbers, words;
    size_t misplaced_words; /* in columns of numbers */
};

static struct census split(struct head *head, size_t index, char delimiter)
{
    struct census census = {0};
    if (!line_is_skipped(head->line[index]))
        census.cells = line_cells(head->line[index], delimiter, head->cells);
    for (size_t c = 0; c < census.cells; c++) {
        double value;
        bool number = is_number(head->cells[c], &value);
        bool word = !number && text_size(head->cells[c]);
        census.numbers += number;
        census.words += word;
        census.misplaced_words += word && head->numeric[c];
    }
    return census;
}

static void read_head(struct head *head, struct input *input)
{
    struct text rest = input_peek(input, MAX_LINE_BYTES + HEAD_BYTES), line;
    for (size_t number = 1; head->count < MOST_LINES && text_take_line(&rest, &line); number++) {
        if (text_size(line) >= MAX_LINE_BYTES)
            refuse_long_line(input, number);
        if (!text_size(text_trimmed(line)) || line_is_rule(line) ||
            (line.end == rest.end && !input->ended))
            continue;
        /* Of a long run of comments, the first and the last lines are enough. */
        if (head->count > MOST_LINES / 4 && line_is_skipped(line) &&
            line_is_skipped(head->line[head->count - 1]))
            head->count--;
        head->line[head->count] = line;
        head->number[head->count++] = number;
    }
}

/* The delimiter that brings out the most numbers; the earlier one if two tie. Titles are left out
 * by starting at the first line of numbers alone, if there is one. */
static char best_delimiter(struct head *head, enum decimal_mark mark)
{
    static const char delimiters[] = {0, ';', '\t', '|', ' ', ','};
    size_t tried = COUNT_OF(delimiters) - (mark == MARK_COMMA), first = head->count, most = 0;
    for (size_t d = 0; d < tried; d++)
        for (size_t i = 0; i < first; i++) {
            struct census census = split(head, i, delimiters[d]);
            first = census.numbers && !census.words ? i : first;
        }
    first = first < head->count ? first : 0;
    char best = 0;
    for (size_t d = 0; d < tried; d++) {
        size_t numbers = 0;
        for (size_t i = first; i < head->count; i++)
            numbers += split(head, i, delimiters[d]).numbers;
        /* With one direction empty or short, only the header shows that there are columns. */
        bool in_header = !best && first && delimiters[d] != ' ' &&
                         split(head, first - 1, delimiters[d]).cells > 1;
        if (numbers > most || (numbers == most && in_header)) {
            most = numbers;
            best = delimiters[d];
        }
    }
    return best;
}

static void find_numeric_columns(struct head *head)
{
    long *lead = allocate(MAX_COLUMNS + 1, sizeof *lead); /* of numbers over words */
    bool *seen = allocate(MAX_COLUMNS + 1, sizeof *seen);
    for (size_t i = 0; i < head->count; i++) {
        struct census census = split(head, i, head->delimiter);
        for (size_t c = 0; census.numbers && c < census.cells; c++) {
            double value;
            bool number = is_number(head->cells[c], &value);
            lead[c] += number ? 1 : text_size(head->cells[c]) ? -1 : 0;
            seen[c] |= number;
        }
    }
    for (size_t c = 0; c <= MAX_COLUMNS; c++)
        head->numeric[c] = seen[c] && lead[c] >= 0;
    free(lead);
    free(seen);
}

/* A mistyped number, as against a name or a title. */
static bool looks_damaged(struct text cell)
{
    size_t digits = 0, letters = 0, stars = 0;
    for (const char *c = cell.begin; c < cell.end; c++) {
        digits += isdigit((unsigned char)*c) != 0;
        letters += isalpha((unsigned char)*c) != 0;
        stars += *c == '*';
    }
    return cell_is_missing_mark(cell) || (stars && stars == text_size(cell)) ||
           (digits && letters <= 2 && !isalpha((unsigned char)*cell.begin));
}

/* pandas writes ",0,1" above columns that have no names. */
static bool is_pandas_header(struct head *head, size_t index)
{
    size_t cells = split(head, index, head->delimiter).cells;
    return cells > 1 && !text_size(head->cells[0]) && text_is(head->cells[1], "0") &&
           (cells == 2 || text_is(head->cells[2], "1"));
}

/* The index of the first line of data, or the count if there is none. A damaged row at the top
 * counts as data, so that it is refused and not passed over as a title. */
static size_t find_data(struct head *head)
{
    size_t first = 0;
    struct census census = {0};
    while (first < head->count && (!(census = split(head, first, head->delimiter)).numbers ||
                                   census.misplaced_words || is_pandas_header(head, first)))
        first++;
    head->width = census.cells;
    for (size_t i = first; i-- > 0 && first < head->count && !is_pandas_header(head, i);) {
        census = split(head, i, head->delimiter);
        bool damaged = census.numbers && census.cells == head->width;
        for (size_t c = 0; c < census.cells && census.cells <= head->width; c++)
            damaged |= head->numeric[c] && looks_damaged(head->cells[c]);
        if (damaged)
            first = i;
        else if (census.cells)
            break;
    }
    return first;
}

static bool column_counts_rows(struct head *head, size_t first, size_t column)
{
    double values[MOST_LINES];
    size_t count = 0;
    for (size_t i = first; i < head->count; i++)
        if (split(head, i, head->delimiter).cells > column &&
            is_number(head->cells[column], &values[count]))
            count++;
    return counts_rows(values, count);
}

/* Whether the first column names the rows, as R's write.table does without a heading for it. */
static bool has_row_names(struct head *head, size_t first)
{
    return head->width > 1 &&
           (*text_trimmed(head->line[first]).begin == '"' || !head->numeric[0] ||
            (column_counts_rows(head, first, 0) && split(head, first, head->delimiter).cells &&
             text_is(head->cells[0], "1")));
}

/* Joins each word to the name before it, if that has an open bracket or the word opens one; or, for
 * `by_gaps`, if only one space stands between them. Returns the number of names. */
static size_t join_words(struct text *cells, size_t count, bool by_gaps)
{
    size_t names = count > 0;
    for (size_t c = 1; c < count; c++) {
        struct text *name = &cells[names - 1];
        bool open = (text_has(*name, "(") && !text_has(*name, ")")) ||
                    (text_has(*name, "[") && !text_has(*name, "]"));
        if (by_gaps ? cells[c].begin == name->end + 1 && *name->end == ' '
                    : open || text_starts(cells[c], "(") || text_starts(cells[c], "["))
            name->end = cells[c].end;
        else
            cells[names++] = cells[c];
    }
    return names;
}

/* Between blanks a name may have several words, as in "forward (kT)   reverse work". */
static size_t split_names(struct head *head, struct text line, char delimiter)
{
    for (int by_gaps = 0; delimiter == ' ' && by_gaps < 2; by_gaps++)
        if (join_words(head->cells, line_cells(line, ' ', head->cells), by_gaps) == head->width)
            return head->width;
    return line_cells(line, delimiter, head->cells);
}

/* Splits the header, which may be a comment, into the cells. Returns their number, or 0. */
static size_t find_header(struct head *head, size_t first)
{
    for (size_t i = first; i-- > 0;) {
        struct text line = head->line[i];
        bool comment = line_is_skipped(line);
        if (comment)
            line = (struct text){text_trimmed(line).begin + 1, line.end};
        size_t count = split_names(head, line, head->delimiter);
        if (count != head->width && comment && head->delimiter)
            count = split_names(head, text_trimmed(line), ' ');
        /* Above a single column any comment would fit, so only a word or two are taken. */
        if (comment && !head->delimiter && line_cells(line, ' ', head->cells + 1) > 2)
            continue;
        if (count == head->width || (count > head->width && !comment && head->delimiter != ' '))
            return count;
        if (count + 1 == head->width && !comment && head->has_row_names) {
            memmove(head->cells + 1, head->cells, count * sizeof *head->cells);
            head->cells[0] = text_of("index");
            return head->width;
        }
        if (count && !comment)
            break;
    }
    return 0;
}

/* "1,5" on every line is one number or two. Only a header, or zeros that an integer would not
 * have, can tell. */
static bool settle_commas(struct reading *reading, struct head *head, size_t first)
{
    bool decimal = false;
    for (size_t i = first; i < head->count; i++) {
        double value;
        struct text line = text_trimmed(head->line[i]), fraction = text_after(line, ",");
        if (line_is_skipped(line))
            continue;
        if (!text_number(line, ',', &value))
            return true;
        decimal |= text_starts(line, "-0,") ||
                   (fraction.begin && text_size(fraction) > 1 && *fraction.begin == '0');
    }
    if (find_header(head, first) > 1)
        return true;
    head->delimiter = 0;
    return decimal || (first && !line_is_skipped(head->line[first - 1])) ||
           refuse_file(reading->problem, reading->name, head->number[first],
                       "\"%.*s\" may be one number or two. Set decimal_mark (--decimal-mark) to "
                       "comma or point.",
                       QUOTED(head->line[first]));
}

/* Like "-", "[-]" or "---". */
static bool is_dash(struct text cell)
{
    for (const char *c = cell.begin; c < cell.end; c++)
        if (!strchr("-:[]()\xE2\x80\x93\x94", *c))
            return false;
    return text_size(cell) > 0;
}

/* True if each of the cells is a unit or empty, as in a row of units below the names. Names do not
 * repeat, so a cell that does is a unit too. */
static bool are_units(const struct text *cells, size_t count)
{
    enum { LONGEST_UNIT = 12, LONGEST_OTHER = 4 };
    bool any = false;
    for (size_t c = 0; c < count; c++) {
        struct unit_found found = unit_of_column(cells[c]);
        size_t size = text_size(cells[c]);
        bool repeated = false;
        for (size_t other = 0; other < count && size; other++)
            repeated |= other != c && text_size(cells[other]) == size &&
                        !memcmp(cells[other].begin, cells[c].begin, size);
        bool is_unit =
            is_dash(cells[c]) || unit_spelled(cells[c]) ||
            (size <= LONGEST_UNIT && (found.unit || text_size(found.unknown) || repeated));
        if (!is_unit && size > LONGEST_OTHER && !text_is(cells[c], "units"))
            return false;
        any |= is_unit;
    }
    return any;
}

static void describe_columns(struct head *head, size_t first, struct columns *columns)
{
    bool counter = column_counts_rows(head, first, 0);
    head->has_row_names = has_row_names(head, first);
    size_t named = find_header(head, first), width = named ? named : head->width;
    struct text *units = duplicate(head->cells, sizeof head->cells);
    bool two_rows = are_units(units, named) && find_header(head, first - 1) == named;
    for (size_t c = 0; c < width; c++) {
        struct text name = two_rows ? head->cells[c] : named ? units[c] : text_of("");
        char *whole = two_rows && !is_dash(units[c])
                          ? format_text("%.*s (%.*s)", QUOTED(name), QUOTED(units[c]))
                          : NULL;
        columns_add(columns, whole ? text_of(whole) : name,
                    head->numeric[c] && !(c == 0 && counter));
        free(whole);
    }
    free(units);
}

/* GROMACS labels the axes of all its .xvg files, of which pullf.xvg is often taken for work. */
static void read_title(struct reading *reading, struct text line)
{
    char *plain = name_in_plain_signs(line);
    reading->needs_unit |= mentions_unit(text_of(plain));
    free(plain);
    struct text label = text_after(line, "yaxis");
    label = label.begin && text_starts(text_trimmed(line), "@") ? text_after(label, "\"")
                                                                : (struct text){0};
    if (label.begin && names_other_quantity(text_before(label, '"')))
        REFUSE_FILE(reading,
                    "This holds \"%.*s\", which is not work. Integrate each pull's force over its "
                    "path, and give one work value a pull.",
                    QUOTED(text_before(label, '"')));
}

bool dialect_detect(struct reading *reading, struct dialect *dialect)
{
    struct head *head = allocate(1, sizeof *head);
    enum decimal_mark mark = reading->options->decimal_mark;
    read_head(head, reading->input);
    head->delimiter = best_delimiter(head, mark);
    find_numeric_columns(head);
    size_t first = find_data(head);
    if (first < head->count && head->delimiter == ',' && !mark &&
        settle_commas(reading, head, first) && !head->delimiter) {
        find_numeric_columns(head);
        first = find_data(head);
    }
    if (first == head->count) {
        REFUSE_FILE(reading, "There is no row of numbers in the first %d lines. Give %s.",
                    MOST_LINES,
                    reading->wants_coordinate ? "the time series of the window's coordinate"
                                              : "a table of work values, or the free-energy output "
                                                "of an engine (see deltaf analyze --help)");
    } else {
        dialect->delimiter = head->delimiter;
        dialect->first_line = head->number[first];
        describe_columns(head, first, &dialect->columns);
        for (size_t i = 0; i < first; i++)
            read_title(reading, head->line[i]);
    }
    free(head);
    return !problem_found(reading->problem);
}
