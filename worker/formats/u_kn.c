/* pymbar's u_kn: the reduced potential of sample n in state k, with the samples of one state after
 * those of another. In u_kln, each state k has a matrix of its own, of which the first samples
 * count. A second file, N_k, counts each state's samples. */
#include "worker/formats/u_kn.h"

#include "common/memory.h"
#include "worker/formats/cells.h"
#include "worker/formats/format.h"
#include "worker/formats/names.h"

#include <stdlib.h>

static const char or_work[] =
    "If its columns are work, give a number as column (--column), or as forward_column and "
    "reverse_column (--forward-column, --reverse-column).";

/* The reading's notes are the array's description. */
static struct run *add_matrix(struct reading *reading, const struct array *array)
{
    if (array->columns > MAX_STATES) {
        REFUSE_FILE(reading, "As pymbar's u_kn, this has more than the limit of %d states. %s",
                    MAX_STATES, or_work);
        return NULL;
    }
    struct run *run = reading_add_run(reading);
    for (size_t k = 0; k < array->columns; k++)
        run_add_target(run, lambda_of((double)k));
    reading->notes = duplicate(array, sizeof *array);
    component_names_read(&reading->components, 0, text_of("state"));
    return run;
}

bool u_kn_read(struct reading *reading, const struct array *array)
{
    struct run *run = add_matrix(reading, array);
    struct series *series[MAX_STATES];
    for (size_t k = 0; run && k < array->columns; k++)
        series[k] = &run->series[k];
    return run && array_read_items(reading, array, series);
}

/* Returns the number of its cells, which may be any. */
static size_t read_text_row(struct reading *reading, struct text line, char delimiter,
                            struct series *all)
{
    size_t count = 0;
    line = line_without_frame(line);
    for (struct text cell; line_take_cell(&line, delimiter, &cell);) {
        double value;
        if (!text_size(cell))
            continue;
        if (!text_number(cell, '.', &value) && !text_number(cell, ',', &value))
            return REFUSE_LINE(reading, "\"%.*s\" is not a number.", QUOTED(cell));
        if (!reading_add_work(reading, all, value))
            return 0;
        count++;
    }
    return count;
}

void u_kn_read_text(struct reading *reading, size_t first_line, char delimiter)
{
    struct series all = {0};
    size_t width = 0, height = 0;
    reading->format = &format_u_kn;
    for (struct text line; input_line(reading->input, &line);) {
        size_t count = reading->input->line < first_line || line_is_skipped(line)
                           ? 0
                           : read_text_row(reading, line, delimiter, &all);
        if (count && height++ && count != width)
            REFUSE_LINE(reading, "The row has %zu numbers, and pymbar's u_kn would have %zu. %s",
                        count, width, or_work);
        width = count ? count : width;
    }
    bool wide = width > height;
    struct array array = {.rows = wide ? width : height, .columns = wide ? height : width};
    struct run *run = problem_found(reading->problem) ? NULL : add_matrix(reading, &array);
    for (size_t i = 0; run && width && i < all.work.count; i++) {
        struct series *series = &run->series[wide ? i / width : i % width];
        values_add(&series->work, all.work.value[i]);
        if (isnan(all.work.value[i]))
            reading_fault(reading, series, "An entry is NaN.");
    }
    values_free(&all.work);
    free(all.fault);
}

bool u_kn_has_counts(const struct reading *reading, const struct values *counts)
{
    const struct array *array = reading->notes;
    double sum = 0, most = array->depth ? (double)array->depth : INFINITY;
    for (size_t k = 0; k < counts->count && counts->count == array->columns; k++) {
        double count = counts->value[k];
        sum += count >= 0 && count <= most && count == floor(count) ? count : NAN;
    }
    return sum > 0 && (array->depth || sum == (double)array->rows);
}

char *u_kn_describe_counts(const struct reading *reading)
{
    const struct array *array = reading->notes;
    return array->depth
               ? format_text("%zu counts of at most %zu.", array->columns, array->depth)
               : format_text("%zu counts that add up to %zu.", array->columns, array->rows);
}

/* The rows of the matrix that are one state's samples. */
struct rows {
    size_t first, stride, count;
};

/* A NaN spoils only the work from the state whose sample has it. */
static void take_work(struct reading *reading, struct series *series, const double *energy,
                      const double *own, struct rows rows)
{
    series->work =
        (struct values){reallocate(NULL, rows.count, sizeof *own), rows.count, rows.count};
    for (size_t n = 0, row = rows.first; n < rows.count; n++, row += rows.stride)
        if (isnan(series->work.value[n] = energy[row] - own[row]))
            reading_fault(reading, series,
                          "A sample has NaN as its energy in state %g, or no finite energy in its "
                          "own state. Find the cause, or remove the sample.",
                          series->to.value[0]);
}

void u_kn_divide(struct reading *reading, const struct values *counts)
{
    const struct array *array = reading->notes;
    struct run *matrix = reading->runs[0], *runs[MAX_STATES];
    struct rows rows[MAX_STATES];
    size_t states = counts->count;
    double *own = allocate(array->rows, sizeof *own);
    for (size_t s = 0, first = 0; s < states; s++) {
        rows[s] = (struct rows){first, array->interleaved ? states : 1, (size_t)counts->value[s]};
        first += array->interleaved ? 1 : array->depth ? array->depth : rows[s].count;
        for (size_t n = 0, row = rows[s].first; n < rows[s].count; n++, row += rows[s].stride)
            own[row] = matrix->series[s].work.value[row];
        runs[s] = reading_add_run(reading);
        runs[s]->state = lambda_of((double)s);
        runs[s]->lists_others = runs[s]->lists_path = true;
    }
    for (struct series *column = matrix->series; column < matrix->series + states; column++) {
        for (size_t s = 0; s < states; s++)
            take_work(reading, run_add_target(runs[s], column->to), column->work.value, own,
                      rows[s]);
        values_free(&column->work);
    }
    free(own);
}

static bool recognises(struct text head)
{
    struct array array;
    const char *why;
    return array_describe(head, &array, &why) && array.columns > 1;
}

static void read_u_kn(struct reading *reading)
{
    struct array array = {0};
    if (reading_has_column_option(reading)) {
        reading->format = &format_npy;
        format_npy.read(reading);
    } else if (array_read_header(reading, &array)) {
        u_kn_read(reading, &array);
    }
}

/* A table of one row has been read as a matrix of one column. */
static const struct values *lone_column(const struct reading *reading)
{
    return reading->run_count == 1 && reading->runs[0]->series_count == 1 &&
                   (reading->runs[0]->series->role == ROLE_UNDIRECTED ||
                    reading->format == &format_u_kn)
               ? &reading->runs[0]->series->work
               : NULL;
}

static size_t common_start(const char *a, const char *b)
{
    size_t size = 0;
    while (a[size] && a[size] == b[size])
        size++;
    return size;
}

/* Of the files that fit, the one whose path is most like the matrix's. */
static struct reading *find_counts(const struct reading *matrix, struct reading **readings,
                                   size_t count)
{
    struct reading *best = NULL;
    for (size_t f = 0; f < count; f++)
        if (lone_column(readings[f]) && u_kn_has_counts(matrix, lone_column(readings[f])) &&
            (!best || common_start(readings[f]->name, matrix->name) >
                          common_start(best->name, matrix->name)))
            best = readings[f];
    return best;
}

static void refuse_without_counts(struct reading *matrix)
{
    char *counts = u_kn_describe_counts(matrix);
    REFUSE_FILE(matrix, "If this is pymbar's u_kn, add a file with N_k: %s %s", counts, or_work);
    free(counts);
}

static void join(struct reading **readings, size_t count)
{
    struct reading **used = allocate(count, sizeof(struct reading *));
    for (size_t f = 0; f < count; f++) {
        struct reading *matrix = readings[f];
        if (matrix->format != &format_u_kn || lone_column(matrix))
            continue;
        used[f] = find_counts(matrix, readings, count);
        if (used[f])
            u_kn_divide(matrix, lone_column(used[f]));
        else
            refuse_without_counts(matrix);
    }
    for (size_t f = 0; f < count; f++)
        if (used[f]) {
            reading_free(used[f]);
            used[f]->format = &format_u_kn;
        }
    for (size_t f = 0; f < count; f++)
        if (readings[f]->format == &format_u_kn && lone_column(readings[f]))
            REFUSE_FILE(readings[f],
                        "This has a single row. Write one sample a line, with up to the "
                        "limit of %d columns. %s",
                        MAX_COLUMNS, or_work);
        else if (lone_column(readings[f]) && text_is(path_stem(readings[f]->name), "N_k"))
            REFUSE_FILE(readings[f], "By its name this is pymbar's N_k, which counts samples and "
                                     "is no work. Add the u_kn that goes with it.");
    free(used);
}

const struct format format_u_kn = {
    .name = "u_kn",
    .content = CONTENT_PLAIN,
    .has_columns = true,
    .recognises = recognises,
    .read = read_u_kn,
    .join = join,
};
