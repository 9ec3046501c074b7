/* The output_file of AMBER's steered MD (&smd), in kcal/mol:
 *
 *     # MD time (ps), CV, handle_position, spring_constant, work
 *     the time, the next three for each variable, and the work so far
 *     # <> total work done: 3.75                  at the last step, which may have no row */
#include "worker/formats/pulls.h"
#include "worker/formats/row.h"

enum { TIME, COORDINATE, FEWEST_FIELDS = 5 };

static const char header_mark[] = "# MD time (ps), CV, handle_position",
                  total_mark[] = "# <> total work done:";

static bool recognises(struct text head)
{
    return text_has_line(head, header_mark);
}

/* The last step is taken to come when the next row would have. */
static bool read_total(struct reading *reading, struct text line)
{
    const struct run *run = reading->runs[reading->run_count - 1];
    double total = text_number_after(line, total_mark);
    size_t rows = run->time.count;
    if (rows < 2 || !(fabs(total - run->series->work.value[rows - 1]) > 1e-7))
        return true;
    return pull_add_row(reading, 2 * run->time.value[rows - 1] - run->time.value[rows - 2], &total,
                        0, false);
}

static void read_amber_smd(struct reading *reading)
{
    size_t width = row_usual_width(input_peek(reading->input, HEAD_BYTES), MAX_COLUMNS);
    double row[MAX_COLUMNS];
    width = width < FEWEST_FIELDS ? FEWEST_FIELDS : width;
    reading->unit = UNIT_KCAL;
    run_add_series(reading_add_run(reading), ROLE_UNDIRECTED);
    bool going = true, restarted = false;
    for (struct text line; going && reading_engine_line(reading, &line);) {
        restarted |= text_starts(line, header_mark);
        if (text_starts(line, total_mark))
            going = read_total(reading, line);
        if (*line.begin == '#' || !reading_row(reading, line, row, width, 0))
            continue;
        going = pull_add_row(reading, row[TIME], &row[width - 1], row[COORDINATE], restarted);
        restarted = false;
    }
}

static void join(struct reading **readings, size_t count)
{
    pulls_join(readings, count, &format_amber_smd);
}

const struct format format_amber_smd = {
    .name = "amber_smd",
    .content = CONTENT_ENGINE,
    .recognises = recognises,
    .read = read_amber_smd,
    .join = join,
};
