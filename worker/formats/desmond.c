/* Desmond's gibbs.N.dE, in kcal/mol: the time, the work to the window before, and the work to the
 * next. At an end of the path, one of them is 0.0. Only the name gives the window's number. */
#include "worker/formats/format.h"
#include "worker/formats/names.h"

enum { TIME, BEFORE, NEXT, FIELDS };

/* Like "-2.817165e+01", with so many decimals. */
static bool is_scientific(struct text word, size_t decimals)
{
    double value;
    word.begin += text_starts(word, "-");
    return text_size(word) == decimals + 6 && word.begin[1] == '.' &&
           word.begin[decimals + 2] == 'e' && text_number(word, '.', &value);
}

/* There is no header, but hardly another program mixes these two spellings. */
static bool recognises(struct text head)
{
    struct text line = {0}, word;
    while (text_take_line(&head, &line) &&
           (!text_size(text_trimmed(line)) || text_starts(text_trimmed(line), "#")))
        line.begin = line.end;
    size_t count = 0;
    for (; text_take_word(&line, &word); count++)
        if (!is_scientific(word, count ? 6 : 4) && !(count && text_is(word, "0.0")))
            return false;
    return count == FIELDS;
}

/* A column of zeros leads to no other state. */
static void mark_ends(struct run *run)
{
    for (struct series *series = run->series; series < run->series + run->series_count; series++) {
        size_t zeros = 0;
        while (zeros < series->work.count && series->work.value[zeros] == 0)
            zeros++;
        series->to = zeros == series->work.count ? run->state : series->to;
    }
}

static void read_desmond(struct reading *reading)
{
    if (reading_has_column_option(reading)) {
        reading->format = &format_table;
        format_table.read(reading);
        return;
    }
    double number = (double)path_number(reading->name), row[FIELDS];
    if (number < 0) {
        REFUSE_FILE(reading, "Only its name can tell which of Desmond's windows this is. Name the "
                             "files gibbs.0.dE, gibbs.1.dE and so on.");
        return;
    }
    reading->unit = UNIT_KCAL;
    reading->told_by = TOLD_BY_NAME;
    component_names_read(&reading->components, 0, text_of("state"));
    struct run *run = reading_add_run(reading);
    run->state = lambda_of(number);
    run->lists_others = true;
    run_add_target(run, lambda_of(number - 1));
    run_add_target(run, lambda_of(number + 1));
    bool going = true;
    double printed = NAN, time = NAN;
    for (struct text line; going && reading_engine_line(reading, &line);) {
        if (*line.begin == '#' || !reading_row(reading, line, row, FIELDS, 0))
            continue;
        /* Five digits do not tell the rows of a long run apart. */
        time = row[TIME] == printed ? nextafter(time, INFINITY) : row[TIME];
        printed = row[TIME];
        going = reading_add_time(reading, run, &run->time, time) &&
                reading_add_work(reading, &run->series[0], row[BEFORE]) &&
                reading_add_work(reading, &run->series[1], row[NEXT]);
    }
    for (size_t r = 0; r < reading->run_count; r++)
        mark_ends(reading->runs[r]);
}

const struct format format_desmond = {
    .name = "desmond",
    .content = CONTENT_ENGINE,
    .has_columns = true,
    .suffix = ".dE",
    .recognises = recognises,
    .read = read_desmond,
};
