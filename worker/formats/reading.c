#include "worker/formats/reading.h"

#include "common/memory.h"
#include "worker/formats/row.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

void reading_free(struct reading *reading)
{
    for (size_t r = 0; r < reading->run_count; r++)
        run_free(reading->runs[r]);
    free(reading->runs);
    free(reading->notes);
    reading->runs = NULL;
    reading->notes = NULL;
    reading->run_count = 0;
}

static struct run *insert_run(struct reading *reading, size_t place, struct run *run)
{
    reading->runs = reallocate(reading->runs, reading->run_count + 1, sizeof(struct run *));
    for (size_t r = reading->run_count++; r > place; r--)
        reading->runs[r] = reading->runs[r - 1];
    return reading->runs[place] = run;
}

struct run *reading_add_run(struct reading *reading)
{
    return insert_run(reading, reading->run_count, run_new(reading, reading->name));
}

bool reading_has_room(struct reading *reading)
{
    return reading->run_count < MAX_RUNS ||
           REFUSE_LINE(reading,
                       "There are more than the limit of %d windows, or of places where the time "
                       "starts anew.",
                       MAX_RUNS);
}

bool reading_admits_columns(struct reading *reading, size_t count)
{
    return count <= MAX_COLUMNS ||
           REFUSE_FILE(reading,
                       "There are more than the limit of %d columns. Write one sample a line.",
                       MAX_COLUMNS);
}

void reading_drop_empty_runs(struct reading *reading)
{
    size_t kept = 0;
    for (size_t r = 0; r < reading->run_count; r++)
        if (run_rows(reading->runs[r]))
            reading->runs[kept++] = reading->runs[r];
        else
            run_free(reading->runs[r]);
    reading->run_count = kept;
}

void reading_fault(struct reading *reading, struct series *series, const char *format, ...)
{
    if (series->fault)
        return;
    struct problem fault = {0};
    char cause[sizeof fault.detail];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    refuse_file(&fault, reading->name, reading->input ? reading->input->line : 0, "%s", cause);
    series->fault = format_text("%s", fault.detail);
}

bool reading_note_value(struct reading *reading, struct series *series, double work)
{
    if (isnan(work))
        reading_fault(reading, series,
                      "Sample %zu is NaN, which usually means that the simulation broke down. Find "
                      "the cause, or remove the sample.",
                      series->work.count + 1);
    else if (fabs(work) > -LEAST_WORK && !series->line_of_infinity[work < 0])
        series->line_of_infinity[work < 0] = reading->input->line;
    return reading->values_left >= 0 ||
           REFUSE_LINE(reading, "The files hold more than the limit of %ld values.",
                       MAX_VALUES_READ);
}

void reading_set_rows_aside(struct reading *reading, struct run *run)
{
    struct run *earlier = run_empty_copy(run);
    for (size_t i = 0; i < run->series_count; i++) {
        earlier->series[i].work = run->series[i].work;
        earlier->series[i].time = run->series[i].time;
        run->series[i].work = run->series[i].time = (struct values){0};
    }
    earlier->time = run->time;
    run->time = (struct values){0};
    size_t place = reading->run_count - 1;
    while (reading->runs[place] != run)
        place--;
    insert_run(reading, place, earlier);
}

bool reading_go_back(struct reading *reading, struct run *run, struct values *times, double time)
{
    size_t repeated = times->count - values_below(times, time);
    if (repeated == 1 || repeated <= times->count / 2) {
        if (!reading->replaced_rows)
            reading->first_restart_line = reading->input->line;
        reading->replaced_rows += run_rewind(run, time);
    } else if (reading_has_room(reading)) {
        reading_set_rows_aside(reading, run);
    }
    return !problem_found(reading->problem);
}

bool reading_engine_line(struct reading *reading, struct text *line)
{
    while (input_line(reading->input, line)) {
        *line = text_trimmed(*line);
        if (!text_size(*line))
            continue;
        if (!reading->input->unterminated)
            return true;
        if (*line->begin != '#')
            remark(reading->remarks, "cut_off_file", reading->name,
                   "The last line, %zu, has no line end, so it was taken as cut off and dropped. "
                   "Check that the run had finished; if the line is whole, add a line end.",
                   reading->input->line);
    }
    return false;
}

bool reading_damaged(struct reading *reading, const char *format, ...)
{
    struct damage *damage = &reading->damage;
    if (damage->count < COUNT_OF(damage->line))
        damage->line[damage->count] = reading->input->line;
    if (damage->count++)
        return false;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(damage->cause, sizeof damage->cause, format, arguments);
    va_end(arguments);
    return false;
}

/* Fortran's stars for a number that does not fit. */
static bool is_overflow(struct text word)
{
    while (word.begin < word.end && *word.begin == '*')
        word.begin++;
    return !text_size(word);
}

bool reading_row(struct reading *reading, struct text line, double *values, size_t count,
                 uint64_t unused)
{
    struct text words[MAX_COLUMNS];
    size_t found = row_words(line, words, count);
    if (found > count)
        return reading_damaged(reading, "The row has more than the %zu columns that are due.",
                               count);
    if (found < count)
        return reading_damaged(reading, "The row has %zu columns where %zu are due.", found, count);
    for (size_t c = 0; c < count; c++, unused >>= 1) {
        if (unused & 1 || row_number(words[c], &values[c]))
            continue;
        if (!is_overflow(words[c]))
            return reading_damaged(reading, "\"%.*s\" is not a number.", QUOTED(words[c]));
        values[c] = NAN;
    }
    return isfinite(values[0]) || reading_damaged(reading, "The time is not a finite number.");
}

static void report_damage(struct reading *reading)
{
    const struct damage *damage = &reading->damage;
    if (damage->count > 3 + reading->rows / 100 || damage->count > reading->rows) {
        refuse_file(reading->problem, reading->name, damage->line[0],
                    "%s In all %zu of %zu rows are damaged, too many to drop. Copy the file again, "
                    "or remove them.",
                    damage->cause, damage->count, damage->count + reading->rows);
        return;
    }
    struct buffer lines = {0};
    for (size_t i = 0; i < damage->count && i < COUNT_OF(damage->line); i++)
        buffer_printf(&lines, "%sline %zu", i ? ", " : "", damage->line[i]);
    if (damage->count > COUNT_OF(damage->line))
        buffer_printf(&lines, " and %zu more", damage->count - COUNT_OF(damage->line));
    remark(reading->remarks, "damaged_line", reading->name, "Dropped as damaged: %s. %s",
           lines.data, damage->cause);
    buffer_free(&lines);
}

void reading_conclude(struct reading *reading)
{
    if (reading->damage.count)
        report_damage(reading);
    if (reading->replaced_rows)
        remark(reading->remarks, "repeated_times", reading->name,
               "Time goes back at line %zu, as after a restart, so later rows replaced %zu earlier "
               "ones. If these are independent runs, give each as a file of its own.",
               reading->first_restart_line, reading->replaced_rows);
}

static void deal_out(struct values *values, const double *state_of_row, struct values **hands,
                     size_t count)
{
    for (size_t row = 0; row < values->count; row++)
        if (state_of_row[row] >= 0 && state_of_row[row] < (double)count)
            values_add(hands[(size_t)state_of_row[row]], values->value[row]);
    values_free(values);
}

void reading_split_run(struct reading *reading, struct run *run, const double *state_of_row,
                       const struct lambda *states, size_t count)
{
    size_t first = reading->run_count;
    for (size_t s = 0; s < count; s++) {
        struct run *own = insert_run(reading, reading->run_count, run_empty_copy(run));
        own->state = states[s];
        own->state_number = (long)s;
        own->lists_path = true;
    }
    struct run **runs = reading->runs + first;
    struct values **hands = allocate(count, sizeof(struct values *));
    for (size_t i = 0; i <= run->series_count; i++) {
        bool is_time = i == run->series_count;
        for (size_t s = 0; s < count; s++)
            hands[s] = is_time ? &runs[s]->time : &runs[s]->series[i].work;
        deal_out(is_time ? &run->time : &run->series[i].work, state_of_row, hands, count);
    }
    free(hands);
}

void remark(struct judgement *remarks, const char *code, const char *file, const char *format, ...)
{
    enum { LONGEST_NAME = 80 };
    char text[sizeof remarks->warnings->message];
    file += strlen(file) > LONGEST_NAME ? strlen(file) - LONGEST_NAME : 0;
    for (size_t i = 0; i < remarks->warning_count; i++) {
        char *message = remarks->warnings[i].message;
        if (strcmp(remarks->warnings[i].code, code) != 0)
            continue;
        size_t used = strlen(message), room = sizeof text - used;
        if (strstr(message, file))
            return;
        if (room > strlen(file) + 32)
            snprintf(message + used, room, " Also in %s.", file);
        else if (!strstr(message, " And in more."))
            snprintf(message + used, room, " And in more.");
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    judgement_warn(remarks, VERDICT_CONVERGED, code, "%s: %s", file, text);
}
