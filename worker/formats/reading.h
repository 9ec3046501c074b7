/* What a file holds, in its own unit, and the helpers with which the formats' readers collect it.
 */
#pragma once

#include "common/buffer.h"
#include "worker/estimate/verdict.h"
#include "worker/formats/run.h"

#include <math.h>
#include <stdint.h>

enum { MAX_COLUMNS = 1000, MAX_RUNS = 2000 };
#define MAX_VALUES_READ 100000000L /* of all files together */

/* What told the direction or the state of a file's samples. */
enum told_by { TOLD_BY_CONTENT, TOLD_BY_NAME, TOLD_BY_OPTION, TOLD_BY_ORDER };

struct damage {
    size_t count;
    size_t line[5]; /* the first ones */
    char cause[120];
};

struct reading {
    const char *name;
    const struct format *format; /* NULL for inline work, and for a file that was passed over */
    size_t files;                /* the number of the job's */
    enum role named;             /* the direction that its name states, or ROLE_UNDIRECTED */
    enum role placed;            /* that which it has as one of two files, or ROLE_UNDIRECTED */
    const struct work_spec *options;
    struct problem *problem;
    struct judgement *remarks; /* gets the warnings */
    long values_left;
    struct input *input;
    bool wants_coordinate; /* of an umbrella window, in place of work */
    size_t coordinate;     /* the column that has it, from 1 */

    /* What the file says of itself; 0 where it is silent. */
    enum energy_unit unit;
    bool needs_unit;       /* kT would be a bad guess */
    char unknown_unit[44]; /* as the file spells it */
    double temperature;
    double measured_temperature; /* a mean of instantaneous values */
    double implied_kt[2]; /* in the unit of the work; two if the file can be read in two ways */
    double period;        /* of the coordinate */
    enum reverse_sign reverse_sign;
    struct component_names components;
    enum told_by told_by;
    void *notes; /* its format's, for joining it with other files; freed with free() */

    struct run **runs;
    size_t run_count;
    size_t rows, replaced_rows, first_restart_line;
    struct damage damage;
};

void reading_free(struct reading *reading);

struct run *reading_add_run(struct reading *reading);

/* Refuses more runs than the limit. */
bool reading_has_room(struct reading *reading);

/* Refuses more columns than the limit. */
bool reading_admits_columns(struct reading *reading, size_t count);

/* Frees the runs that have no samples. */
void reading_drop_empty_runs(struct reading *reading);

/* Notes NaN and infinity, and refuses more values than the limit. */
bool reading_note_value(struct reading *reading, struct series *series, double work);

static inline bool reading_add_work(struct reading *reading, struct series *series, double work)
{
    bool going = (--reading->values_left >= 0 && fabs(work) <= -LEAST_WORK) ||
                 reading_note_value(reading, series, work);
    values_add(&series->work, work);
    return going;
}

/* Marks the series as unfit, with the file and the line last taken. */
void reading_fault(struct reading *reading, struct series *series, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* The rows so far go to a new run before this one, whose series stay where they are. */
void reading_set_rows_aside(struct reading *reading, struct run *run);

/* For a time that is not new. If it goes back a little, the run was restarted and the later rows
 * replace the earlier ones. If it goes back further, the rows so far become a run of their own. */
bool reading_go_back(struct reading *reading, struct run *run, struct values *times, double time);

/* Starts a row, in the times of the run or of one of its series. */
static inline bool reading_add_time(struct reading *reading, struct run *run, struct values *times,
                                    double time)
{
    if (times->count && time <= times->value[times->count - 1] &&
        !reading_go_back(reading, run, times, time))
        return false;
    reading->rows++;
    values_add(times, time);
    return true;
}

/* The next line of an engine's file that is not blank, trimmed. A last line without a line end was
 * cut off in writing: it is dropped with a warning. */
bool reading_engine_line(struct reading *reading, struct text *line);

/* Notes that the line last taken is damaged and has been dropped. Returns false. */
bool reading_damaged(struct reading *reading, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Reads a row of exactly `count` numbers, the first of them a time. False for a damaged one. A
 * column with a bit in `unused` is passed over. */
bool reading_row(struct reading *reading, struct text line, double *values, size_t count,
                 uint64_t unused);

/* After the last line: warns of a few damaged lines and of replaced rows, and refuses many. */
void reading_conclude(struct reading *reading);

/* Divides the run's rows among new runs, one for each of the `states`. A row with a `state_of_row`
 * that is none of these is dropped. */
void reading_split_run(struct reading *reading, struct run *run, const double *state_of_row,
                       const struct lambda *states, size_t count);

static inline bool reading_has_column_option(const struct reading *reading)
{
    const struct work_spec *options = reading->options;
    return options->column || options->column_of[FORWARD] || options->column_of[REVERSE];
}

/* Both name the file, and the first the line last taken. They return false. */
#define REFUSE_LINE(reading, ...) \
    refuse_file((reading)->problem, (reading)->name, (reading)->input->line, __VA_ARGS__)
#define REFUSE_FILE(reading, ...) refuse_file((reading)->problem, (reading)->name, 0, __VA_ARGS__)

/* Warns of something that leaves the verdict alone. Only the first file with each code is named in
 * full, so that many files do not crowd out other warnings. */
void remark(struct judgement *remarks, const char *code, const char *file, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
