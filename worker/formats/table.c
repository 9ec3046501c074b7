/* Plain columns, CSV and TSV, as programs write them and as people save them. */
#include "common/memory.h"
#include "worker/formats/dialect.h"
#include "worker/formats/format.h"
#include "worker/formats/marks.h"
#include "worker/formats/names.h"
#include "worker/formats/u_kn.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

struct sheet {
    struct reading *reading;
    struct dialect dialect;
    struct chosen chosen;
    struct marks marks;
    size_t empty_since[DIRECTIONS]; /* the line from which a column's cells have been empty */
    size_t first_gap, line_of_rule;
    bool labelled[DIRECTIONS];
    bool timed; /* the first column is a time, which has risen so far */
    double time;
    struct text cells[MAX_COLUMNS + 1];
};

static bool recognises(struct text head)
{
    return text_size(head) > 0;
}

static bool is_mostly_numbers(struct text head)
{
    size_t digits = 0, letters = 0, lines = 0;
    for (struct text line; text_take_line(&head, &line);) {
        if (line_is_skipped(line))
            continue;
        /* The first line may be a long header over a few values. */
        for (const char *c = line.begin; c < line.end; c++) {
            digits += isdigit((unsigned char)*c) != 0;
            letters += lines && isalpha((unsigned char)*c);
        }
        lines++;
    }
    return digits > letters;
}

static bool holds_work(const char *name, struct text head)
{
    static const char *const suffixes[] = {".txt", ".csv", ".tsv", ".dat"};
    enum role direction;
    names_directions(&name, 1, &direction);
    bool fits = direction != ROLE_UNDIRECTED && !*path_stem(name).end;
    for (size_t i = 0; i < COUNT_OF(suffixes); i++)
        fits |= path_has_suffix(name, suffixes[i]);
    return fits && (text_size(head) ? is_mostly_numbers(head) : direction != ROLE_UNDIRECTED);
}

static bool read_cell(struct sheet *table, struct text cell, double *value)
{
    struct reading *reading = table->reading;
    if (!text_number(cell, memchr(cell.begin, ',', text_size(cell)) ? ',' : '.', value))
        return REFUSE_LINE(reading,
                           "\"%.*s\" is not a number. Correct it, or put # before a line that is "
                           "not a sample.",
                           QUOTED(cell));
    return marks_note(&table->marks, cell, reading->name, reading->input->line, reading->problem);
}

static bool is_summary(struct text label)
{
    static const char *const words[] = {"total", "sum", "mean", "average", "std", "min", "max"};
    if (!text_size(label) || !isalpha((unsigned char)*label.begin))
        return false;
    label.end -= label.end[-1] == ':';
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (text_is(label, words[i]))
            return true;
    return false;
}

/* Unlike an engine's file, a table may well be several runs joined on purpose. */
static void check_time(struct sheet *table)
{
    double time;
    if (!text_number(table->cells[0], table->marks.mark ? table->marks.mark : '.', &time))
        return;
    table->timed = time > table->time;
    table->time = time;
    if (!table->timed)
        remark(table->reading->remarks, "repeated_times", table->reading->name,
               "Time goes back at line %zu, and all rows were kept. If a restart repeated some, "
               "remove the earlier ones.",
               table->reading->input->line);
}

static bool read_row(struct sheet *table, struct text line)
{
    struct reading *reading = table->reading;
    size_t count = line_cells(line, table->dialect.delimiter, table->cells);
    size_t width = table->dialect.columns.count;
    if (!count || !reading_admits_columns(reading, count))
        return !count;
    /* Between blanks an empty cell cannot be seen, so a short row could belong to any column. */
    if (count > width || (count < width && table->dialect.delimiter == ' '))
        return REFUSE_LINE(reading, "The row has %zu columns, and the table %zu.%s", count, width,
                           count > width ? " Correct it, or put # before it."
                                         : " For columns of unequal length, separate them with "
                                           "commas or tabs, or give two files.");
    if (is_summary(table->cells[0]))
        return REFUSE_LINE(reading, "The row \"%.*s\" is not a sample. Remove it.",
                           QUOTED(table->cells[0]));
    if (table->timed)
        check_time(table);
    for (size_t c = 0; c < count; c++)
        if (text_size(table->cells[c]) && isalpha((unsigned char)*table->cells[c].begin) &&
            !check_row_label(reading, table->cells[c], table->labelled))
            return false;
    for (size_t i = 0; i < table->chosen.count; i++) {
        size_t column = table->chosen.column[i];
        double work;
        if (column >= count || !text_size(table->cells[column])) {
            if (!table->empty_since[i])
                table->empty_since[i] = reading->input->line;
            continue;
        }
        if (!table->first_gap)
            table->first_gap = table->empty_since[i];
        if (!read_cell(table, table->cells[column], &work) ||
            !reading_add_work(reading, &reading->runs[0]->series[i], work))
            return false;
    }
    return true;
}

/* A rule in the midst of the rows may part two sets of samples, unless the table is a grid. */
static bool read_line(struct sheet *table, struct text line)
{
    struct reading *reading = table->reading;
    if (reading->input->line < table->dialect.first_line || line_is_skipped(line))
        return true;
    if (line_is_rule(line)) {
        table->line_of_rule = rule_is_of_grid(line) ? 0 : reading->input->line;
        return true;
    }
    return read_row(table, line) &&
           (!table->line_of_rule ||
            refuse_file(reading->problem, reading->name, table->line_of_rule,
                        "A rule parts the rows here. Remove it if they are all samples of the same "
                        "work, and else give each part as a file of its own."));
}

/* Columns of numbers that nothing names or chooses may be pymbar's u_kn, with N_k in another file.
 */
static bool may_be_matrix(const struct reading *reading, const struct columns *columns)
{
    size_t usable = 0;
    for (size_t c = 0; c < columns->count; c++) {
        if (*columns->column[c].name)
            return false;
        usable += columns->column[c].usable;
    }
    return usable > 1 && reading->files > 1 && reading->named == ROLE_UNDIRECTED &&
           !reading_has_column_option(reading);
}

static void read_table(struct reading *reading)
{
    struct sheet table = {.reading = reading};
    bool going = dialect_detect(reading, &table.dialect);
    bool is_matrix = going && may_be_matrix(reading, &table.dialect.columns);
    if (is_matrix)
        u_kn_read_text(reading, table.dialect.first_line, table.dialect.delimiter);
    going = going && !is_matrix && columns_choose(reading, &table.dialect.columns, &table.chosen);
    table.timed = going && table.chosen.column[0] && names_time(table.dialect.columns.column->name);
    table.time = -INFINITY;
    table.marks = marks_begin(reading->options->decimal_mark, table.dialect.delimiter);
    for (struct text line; going && input_line(reading->input, &line);)
        going = read_line(&table, line);
    marks_conclude(&table.marks, reading->name, reading->problem);
    if (table.first_gap)
        remark(reading->remarks, "empty_cells", reading->name,
               "Empty cells among the work, the first in line %zu, were passed over. If they stand "
               "for failed samples, the estimate is biased; write inf for infinite work.",
               table.first_gap);
    columns_free(&table.dialect.columns);
}

const struct format format_table = {
    .name = "table",
    .content = CONTENT_PLAIN,
    .has_columns = true,
    .recognises = recognises,
    .holds_work = holds_work,
    .read = read_table,
};
