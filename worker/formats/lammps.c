/* LAMMPS compute fep, written by fix ave/time: the step, U1 - U0, exp(-(U1 - U0)/kT), and perhaps
 * the volume, by which `volume yes` multiplies the exponential. The file names no unit.
 *
 * A path of many windows has two variables after the step: the sampled λ, and the perturbed one or
 * the distance to it. Each pair of states may have a file of its own, or a window may have a
 * compute for that distance down and one for it up. */
#include "common/memory.h"
#include "worker/formats/columns.h"
#include "worker/formats/differences.h"
#include "worker/formats/format.h"
#include "worker/formats/names.h"

#include <stdlib.h>
#include <string.h>

enum { STEP, OWN_LAMBDA, OTHER_LAMBDA, AFTER_LAMBDAS };

/* The exponentials are checked in the first rows, and then in some. */
enum { ALL_CHECKED = 1000, THEN_ONE_IN = 16 };

static const char header_mark[] = "# TimeStep ";

/* The values of kT that the rows imply. They agree unless the rows are averages. */
struct span {
    double least, most;
};

struct ave_time {
    struct reading *reading;
    struct run *run;
    struct columns columns;
    struct chosen chosen;
    bool has_exponential; /* in the column after the chosen one */
    bool lambdas_hold, has_lambdas, has_distance;
    int heading[DIRECTIONS]; /* of each chosen column: -1 down, 1 up, 0 as the distance's sign */
    double lambdas[2];       /* as the last row has them */
    struct span kt[2];       /* without and with the volume */
};

static bool recognises(struct text head)
{
    return text_has_line(head, header_mark);
}

static bool holds_work(const char *name, struct text head)
{
    (void)name;
    return text_has(head, "[1]");
}

/* Whether the two columns after the step keep their values over the first rows, as λ does. */
static bool lambdas_hold(struct text head)
{
    double first[AFTER_LAMBDAS] = {0}, row[AFTER_LAMBDAS];
    size_t rows = 0, same = 0;
    for (struct text line; rows < 4 && text_take_line(&head, &line);)
        if (text_take_numbers(&line, row, AFTER_LAMBDAS) == AFTER_LAMBDAS) {
            if (!rows++)
                memcpy(first, row, sizeof row);
            same +=
                row[OWN_LAMBDA] == first[OWN_LAMBDA] && row[OTHER_LAMBDA] == first[OTHER_LAMBDA];
        }
    return same > 1 && same + 1 >= rows && fabs(first[OWN_LAMBDA]) <= 1.001 &&
           fabs(first[OTHER_LAMBDA]) <= 1.001;
}

/* Like c_back[1] or c_FEPplus[1]. */
static int heading_of(const char *name)
{
    static const char *const down[] = {"back", "bwd", "bck", "rev", "down", "minus", "prev"};
    static const char *const up[] = {"forw", "fwd", "up", "plus", "next"};
    for (size_t i = 0; i < COUNT_OF(down); i++)
        if (text_has(text_of(name), down[i]))
            return -1;
    for (size_t i = 0; i < COUNT_OF(up); i++)
        if (text_has(text_of(name), up[i]))
            return 1;
    return 0;
}

/* One distance may serve two computes, whose names must then tell which goes down. */
static bool choose_headings(struct ave_time *file)
{
    struct chosen *chosen = &file->chosen;
    const struct column_head *column = file->columns.column;
    size_t computes = 0, found[DIRECTIONS] = {0};
    for (size_t c = AFTER_LAMBDAS; c < file->columns.count; c++)
        if (strstr(column[c].name, "[1]") &&
            (heading_of(column[c].name) || text_has(text_of(column[c].name), "fep") ||
             c == chosen->column[0]))
            found[computes++ > 0] = c;
    if (computes < 2 || reading_has_column_option(file->reading)) {
        chosen->count = 1;
        file->heading[0] = heading_of(column[chosen->column[0]].name) < 0 ? -1 : 0;
        return true;
    }
    *chosen = (struct chosen){DIRECTIONS, {found[0], found[1]}};
    for (size_t i = 0; i < DIRECTIONS; i++)
        file->heading[i] = heading_of(column[found[i]].name);
    return (computes == 2 && file->heading[0] * file->heading[1] < 0) ||
           REFUSE_FILE(
               file->reading,
               "There are several computes, and one distance in λ. Name the one that goes "
               "down c_back and the one that goes up c_forw, or give one as column (--column).");
}

static bool find_lambdas(struct ave_time *file)
{
    const struct column_head *column = file->columns.column;
    file->has_lambdas = file->lambdas_hold && file->chosen.column[0] >= AFTER_LAMBDAS &&
                        file->reading->told_by != TOLD_BY_OPTION &&
                        text_starts(text_of(column[OWN_LAMBDA].name), "v_") &&
                        text_starts(text_of(column[OTHER_LAMBDA].name), "v_");
    file->has_distance = file->has_lambdas &&
                         text_starts(text_of(column[OTHER_LAMBDA].name), "v_d") &&
                         !text_starts(text_of(column[OWN_LAMBDA].name), "v_d");
    file->has_lambdas &= file->has_distance || file->chosen.count == 1;
    return !file->has_distance || choose_headings(file);
}

static bool read_header(struct ave_time *file, struct text line)
{
    struct reading *reading = file->reading;
    struct columns *columns = &file->columns;
    line.begin++;
    if (columns->count)
        return columns_are_named(columns, line) ||
               REFUSE_LINE(reading, "This header has other columns than the first.");
    for (struct text word; text_take_word(&line, &word) && columns->count <= MAX_COLUMNS;)
        columns_add(columns, word, true);
    size_t count = columns->count;
    for (size_t c = 1; c < count && !columns->usual; c++)
        if (strstr(columns->column[c].name, "[1]"))
            columns->usual = c + 1;
    if (!columns_choose(reading, columns, &file->chosen) || !find_lambdas(file))
        return false;
    size_t chosen = file->chosen.column[0];
    file->run = reading->runs[0];
    file->has_exponential = chosen + 1 < count && strstr(columns->column[chosen].name, "[1]") &&
                            strstr(columns->column[chosen + 1].name, "[2]");
    return true;
}

static void widen(struct span *span, double work, double exponential)
{
    /* Nearer to 1 or to the ends of the range, too few digits are printed. */
    if (!(exponential > 1e-290 && exponential < 1e290 && fabs(exponential - 1) > 0.01))
        return;
    double kt = -work / log(exponential);
    *span = (struct span){fmin(span->least, kt), fmax(span->most, kt)};
}

static void note_exponential(struct ave_time *file, const double *row)
{
    size_t c = file->chosen.column[0];
    widen(&file->kt[0], row[c], row[c + 1]);
    widen(&file->kt[1], row[c], row[c + 1] / (c + 2 < file->columns.count ? row[c + 2] : 1));
}

static struct lambda rounded(double value)
{
    return lambda_of(round(value * 1e6) / 1e6 + 0.0);
}

static bool enter_window(struct ave_time *file, const double *row)
{
    double own = row[OWN_LAMBDA], other = row[OTHER_LAMBDA];
    if (file->run->time.count && own == file->lambdas[0] && other == file->lambdas[1])
        return true;
    if (!(fabs(own) < 1e6 && fabs(other) < 1e6))
        return REFUSE_LINE(file->reading, "The λ of this row is not a finite number.");
    if (run_rows(file->run)) {
        if (!reading_has_room(file->reading))
            return false;
        file->run = reading_add_run(file->reading);
    }
    file->lambdas[0] = own;
    file->lambdas[1] = other;
    file->run->state = rounded(own);
    run_keep_series(file->run, 0);
    for (size_t i = 0; i < file->chosen.count; i++) {
        double distance = file->heading[i] ? file->heading[i] * fabs(other) : other;
        run_add_target(file->run, rounded(file->has_distance ? own + distance : other));
    }
    return true;
}

/* A bit for each of the first columns. */
static uint64_t columns_wanted(const struct ave_time *file, bool with_exponential)
{
    uint64_t wanted = file->has_lambdas ? (1 << AFTER_LAMBDAS) - 1 : 1 << STEP;
    for (size_t i = 0; i < file->chosen.count; i++)
        if (file->chosen.column[i] < 64)
            wanted |= (uint64_t)(with_exponential ? 7 : 1) << file->chosen.column[i];
    return wanted;
}

static bool read_row(struct ave_time *file, struct text line)
{
    struct reading *reading = file->reading;
    double row[MAX_COLUMNS];
    if (!file->run)
        return REFUSE_LINE(reading, "This row comes before the line \"# TimeStep ...\".");
    bool checked =
        file->has_exponential && (reading->rows < ALL_CHECKED || reading->rows % THEN_ONE_IN == 0);
    if (!reading_row(reading, line, row, file->columns.count, ~columns_wanted(file, checked)))
        return true;
    if ((file->has_lambdas && !enter_window(file, row)) ||
        !reading_add_time(reading, file->run, &file->run->time, row[STEP]))
        return false;
    for (size_t i = 0; i < file->chosen.count; i++)
        if (!reading_add_work(reading, &file->run->series[i], row[file->chosen.column[i]]))
            return false;
    if (checked)
        note_exponential(file, row);
    return true;
}

/* Rows whose exponential is too near 1 to give kT, with or without the volume, are no evidence. */
static void check_exponentials(struct reading *reading, const struct span kt[2])
{
    size_t found = 0;
    for (int i = 0; i < 2; i++)
        if (kt[i].least > 0 && kt[i].least <= kt[i].most && kt[i].most < 1.005 * kt[i].least)
            reading->implied_kt[found++] = (kt[i].least + kt[i].most) / 2;
    if (!found && kt[0].least <= kt[0].most && kt[1].least <= kt[1].most)
        REFUSE_FILE(reading,
                    "These rows are averages, not samples: the column after the energy is not its "
                    "exponential. Write every sample, with \"fix ave/time N 1 N\". With \"volume "
                    "yes\", write the volume too.");
}

static void read_lammps(struct reading *reading)
{
    struct ave_time file = {reading, .kt = {{INFINITY, -INFINITY}, {INFINITY, -INFINITY}},
                            .lambdas_hold = lambdas_hold(input_peek(reading->input, HEAD_BYTES))};
    reading->needs_unit = true;
    bool going = true;
    for (struct text line; going && reading_engine_line(reading, &line);)
        if (*line.begin != '#')
            going = read_row(&file, line);
        else if (text_starts(line, header_mark))
            going = read_header(&file, line);
    check_exponentials(reading, file.kt);
    columns_free(&file.columns);
}

static struct run *lone_window(const struct reading *reading)
{
    return reading->format == &format_lammps && reading->run_count == 1 &&
                   reading->runs[0]->series_count && reading->runs[0]->state.components
               ? reading->runs[0]
               : NULL;
}

/* Variables that are the same in all files are some other parameters, and not λ. */
static void forget_constant_lambdas(struct reading **readings, size_t count)
{
    const struct run *first = lone_window(readings[0]);
    for (size_t f = 0; f < count; f++) {
        const struct run *run = lone_window(readings[f]);
        if (!run || run->series_count > 1 || count == 1 ||
            !lambda_equal(&run->state, &first->state) ||
            !lambda_equal(&run->series->to, &first->series->to))
            return;
    }
    for (size_t f = 0; f < count; f++) {
        struct run *run = readings[f]->runs[0];
        run->state = run->series->to = (struct lambda){0};
        run->series->role = ROLE_UNDIRECTED;
    }
}

static bool has_same_rows(const struct run *run, const struct run *other)
{
    return lambda_equal(&run->state, &other->state) && paths_share_folder(run->file, other->file) &&
           !run_series_to(run, &other->series->to) && run->time.count == other->time.count &&
           !memcmp(run->time.value, other->time.value, run->time.count * sizeof(double));
}

/* The files of one window give the energies of the same samples. */
static void join(struct reading **readings, size_t count)
{
    forget_constant_lambdas(readings, count);
    for (size_t f = 0; f < count; f++) {
        struct run *run = lone_window(readings[f]);
        for (size_t later = f + 1; run && later < count; later++)
            if (lone_window(readings[later]) && has_same_rows(run, readings[later]->runs[0]))
                run_absorb(run, readings[later]->runs[0]);
        if (run)
            run->lists_others = run->series_count > 2 || run_series_to(run, &run->state);
    }
    size_t found;
    struct run **runs = runs_in_format(readings, count, &format_lammps, &found);
    bool is_ti = are_finite_differences(runs, found);
    for (size_t r = 0; is_ti && r < found; r++) {
        for (size_t later = r + 1; runs[r]->series_count && later < found; later++)
            if (runs[later]->series_count && has_same_rows(runs[r], runs[later]))
                run_absorb(runs[r], runs[later]);
        if (runs[r]->series_count)
            differentiate(runs[r]);
    }
    free(runs);
}

const struct format format_lammps = {
    .name = "lammps",
    .content = CONTENT_ENGINE,
    .has_columns = true,
    .recognises = recognises,
    .holds_work = holds_work,
    .read = read_lammps,
    .join = join,
};
