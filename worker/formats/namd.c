/* NAMD .fepout, in kcal/mol. A file holds one window after another:
 *
 *     #NEW FEP WINDOW: LAMBDA SET TO 0.1 LAMBDA2 0.2 [LAMBDA_IDWS 0]
 *     FepEnergy: step, four energies, dE to LAMBDA2, [its mean,] temperature, [dG]
 *     FepE_back: the same, to LAMBDA_IDWS
 *     #STARTING COLLECTION OF ENSEMBLE AVERAGE      the rows before this are equilibration
 *     #Free energy change for lambda window [ 0.1 0.2 ] is ...
 *
 * The first of these lines is written only at step 0. So a restarted run goes on in a new file
 * without it, and in a loop that lets the steps count on, only a window's last line gives its λ. */
#include "common/memory.h"
#include "worker/formats/format.h"
#include "worker/formats/names.h"

#include <string.h>

enum { STEP, WORK = 5, FEWEST_FIELDS, MOST_FIELDS = 9 };

static const char window_mark[] = "#NEW FEP WINDOW",
                  forward_mark[] = "FepEnergy:", backward_mark[] = "FepE_back:";

/* Stands for LAMBDA_IDWS in a window without a header. */
static const struct lambda unknown_back = {1, {-INFINITY}};

struct notes {
    bool has_averages; /* without them, NAMD marks no window's equilibration or end */
    bool equilibrates;
    bool lacks_first_header;
};

struct fepout {
    struct reading *reading;
    struct notes *notes;
    size_t width;
    struct run *run; /* the open window, whose series are those of the two kinds of row */
    bool reopened, collection_starts;
    double temperature_sum, rows;
};

static bool recognises(struct text head)
{
    return text_has_line(head, window_mark) || text_has_line(head, forward_mark);
}

/* The most common width among the first rows. */
static size_t width_of(struct text head)
{
    size_t votes[MOST_FIELDS + 1] = {0}, best = MOST_FIELDS;
    double row[MOST_FIELDS];
    for (struct text line; text_take_line(&head, &line) && votes[best] < 10;) {
        struct text rest = text_after(line, forward_mark);
        size_t width = rest.begin ? text_take_numbers(&rest, row, MOST_FIELDS) : 0;
        best = width >= FEWEST_FIELDS && ++votes[width] > votes[best] ? width : best;
    }
    return best;
}

/* NAMD adds up its steps, so the last λ of a run back to 0 can be 1e-17. */
static struct lambda rounded(double value)
{
    return fabs(value) < 1e6 ? lambda_of(round(value * 1e9) / 1e9 + 0.0) : (struct lambda){0};
}

static void start_run(struct fepout *file, struct lambda state, struct lambda to,
                      struct lambda back)
{
    struct run *run = file->run = reading_add_run(file->reading);
    run->state = state;
    run_add_target(run, to)->own_rows = true;
    if (back.components || !state.components)
        run_add_target(run, state.components ? back : unknown_back)->own_rows = true;
    file->reopened = file->collection_starts = false;
}

/* Rows after a window's last line are those of the next. */
static bool enter_window(struct fepout *file)
{
    if (file->run && !file->run->finished)
        return true;
    file->notes->lacks_first_header |= !file->run;
    start_run(file, (struct lambda){0}, (struct lambda){0}, (struct lambda){0});
    return reading_has_room(file->reading);
}

static bool open_window(struct fepout *file, struct text line)
{
    struct lambda state = rounded(text_number_after(line, "LAMBDA SET TO"));
    struct lambda to = rounded(text_number_after(line, "LAMBDA2"));
    struct lambda back = rounded(text_number_after(line, "LAMBDA_IDWS"));
    if (!state.components || !to.components || lambda_equal(&to, &back))
        return REFUSE_LINE(file->reading, "The window's λ values cannot be read.");
    const struct run *run = file->run;
    file->reopened =
        run && !run->finished && lambda_equal(&run->state, &state) &&
        lambda_equal(&run->series[0].to, &to) &&
        (run->series_count == 2 ? lambda_equal(&run->series[1].to, &back) : !back.components);
    if (!file->reopened && reading_has_room(file->reading))
        start_run(file, state, to, back);
    return !problem_found(file->reading->problem);
}

static void start_anew(struct fepout *file)
{
    struct run *run = file->run;
    remark(
        file->reading->remarks, "unfinished_window", file->reading->name,
        "The window at λ = %s broke off and starts anew at line %zu. The first try was left out.",
        lambda_label(&run->state).text, file->reading->input->line);
    run_rewind(run, -INFINITY);
    run->production_start = NAN;
}

static bool read_row(struct fepout *file, struct text line)
{
    struct reading *reading = file->reading;
    bool on = text_starts(line, forward_mark), back = !on && text_starts(line, backward_mark);
    if ((on || back || !file->run) && !enter_window(file))
        return false;
    struct run *run = file->run;
    if ((!on && !back) || back >= run->series_count)
        return !reading_damaged(reading, "\"%.*s\" is not a row of this window.", QUOTED(line));
    double row[MOST_FIELDS];
    line.begin += strlen(forward_mark);
    size_t thermometer = file->width > 7 ? 7 : FEWEST_FIELDS;
    row[thermometer] = NAN;
    /* The temperature is wanted only for its mean. */
    uint64_t used =
        1 << STEP | 1 << WORK | (reading->rows < 10000 || reading->rows % 7 == 0) << thermometer;
    if (!reading_row(reading, line, row, file->width, ~used))
        return true;
    if (file->reopened && row[STEP] <= run_start(run) && file->notes->has_averages)
        start_anew(file);
    if (file->collection_starts && isnan(run->production_start)) {
        file->notes->equilibrates |= run_rows(run) > 1;
        run->production_start = row[STEP];
    }
    file->reopened = file->collection_starts = false;
    double temperature = row[thermometer];
    file->temperature_sum += isfinite(temperature) ? temperature : 0;
    file->rows += isfinite(temperature);
    struct series *series = &run->series[back];
    return reading_add_time(reading, run, &series->time, row[STEP]) &&
           reading_add_work(reading, series, row[WORK]);
}

/* A window that ends at this line has no samples. */
static void mark_last_collection(struct fepout *file)
{
    if (file->collection_starts && isnan(file->run->production_start))
        file->run->production_start = nextafter(run_end(file->run), INFINITY);
}

static bool refuse_other_lambda(struct fepout *file)
{
    return REFUSE_LINE(file->reading,
                       "This line is of another window than that at λ = %s, and nothing marks "
                       "where it begins. Keep alchEnsembleAvg on, or set firsttimestep to 0 before "
                       "each window.",
                       lambda_label(&file->run->state).text);
}

static bool finish_window(struct fepout *file, struct text line)
{
    struct run *run = file->run;
    struct text rest = text_after(line, "[");
    double values[2];
    mark_last_collection(file);
    run->finished = true;
    if (text_take_numbers(&rest, values, 2) < 2)
        return true;
    if (run->state.components)
        return !(fabs(values[0] - run->state.value[0]) > 1e-5) || refuse_other_lambda(file);
    run->state = rounded(values[0]);
    run->series->to = rounded(values[1]);
    return (run->state.components && run->series->to.components) ||
           REFUSE_LINE(file->reading, "The window's λ values cannot be read.");
}

static bool read_comment(struct fepout *file, struct text line)
{
    if (text_starts(line, window_mark)) {
        mark_last_collection(file);
        return open_window(file, line);
    }
    if (text_starts(line, "#STARTING COLLECTION")) {
        bool going = enter_window(file);
        file->notes->has_averages = file->collection_starts = true;
        return going;
    }
    if (!file->run || file->run->finished)
        return true;
    if (text_starts(line, "#Free energy change"))
        return finish_window(file, line);
    double own = text_number_after(line, "EQUILIBRATION AT LAMBDA");
    return !file->run->state.components || !(fabs(own - file->run->state.value[0]) > 1e-5) ||
           refuse_other_lambda(file);
}

static void read_namd(struct reading *reading)
{
    struct fepout file = {reading, reading->notes = allocate(1, sizeof *file.notes),
                          .width = width_of(input_peek(reading->input, HEAD_BYTES))};
    file.notes->has_averages = file.width == MOST_FIELDS;
    reading->unit = UNIT_KCAL;
    bool going = true;
    struct text line = {0};
    while (going && reading_engine_line(reading, &line))
        going = (*line.begin == '#' ? read_comment : read_row)(&file, line);
    /* A closing line counts without its line end, if its λ values are whole. */
    if (going && reading->input->unterminated && text_starts(line, "#") && text_has(line, "]"))
        read_comment(&file, line);
    mark_last_collection(&file);
    double mean = file.rows ? file.temperature_sum / file.rows : 0;
    /* In a row that was shortened afterwards, the last column may be another. */
    reading->measured_temperature = file.width == MOST_FIELDS || mean > 100 ? mean : 0;
}

static struct run *last_window(const struct reading *reading)
{
    for (size_t r = reading->run_count; reading->format == &format_namd && r-- > 0;)
        if (reading->runs[r]->series_count)
            return reading->runs[r];
    return NULL;
}

static bool can_resume(const struct run *window, const struct run *part)
{
    return window && window != part && !window->finished &&
           (window->series_count == 2 || !part->series[1].work.count) &&
           !(run_start(part) <= run_start(window)) &&
           (!part->state.components || !window->state.components ||
            (lambda_equal(&part->state, &window->state) &&
             lambda_equal(&part->series->to, &window->series->to)));
}

/* The unfinished window of the nearest file before it in its folder, or else the only one. */
static struct run *find_resumed(struct reading **readings, size_t count, size_t place,
                                const struct run *part)
{
    for (size_t f = place + 1; f-- > 0 && paths_share_folder(readings[f]->name, part->file);) {
        struct run *window = f == place ? NULL : last_window(readings[f]);
        if (can_resume(window, part))
            return window;
        if (window)
            break;
    }
    struct run *only = NULL;
    for (size_t f = 0; f < count; f++)
        if (can_resume(last_window(readings[f]), part)) {
            if (only)
                return NULL;
            only = last_window(readings[f]);
        }
    return only;
}

static void resume(struct run *window, struct run *part)
{
    if (!window->state.components) {
        window->state = part->state;
        window->series->to = part->series->to;
    }
    for (size_t i = 0; i < window->series_count; i++)
        part->series[i].to = window->series[i].to;
    if (isnan(window->production_start))
        window->production_start = part->production_start;
    size_t replaced = run_append(window, part);
    if (replaced)
        remark(window->reading->remarks, "repeated_times", part->file,
               "It goes on from %.80s as a restart, and replaced the last %zu rows before it.",
               window->file, replaced);
}

static void drop_equilibration(struct run *run, bool equilibrates)
{
    const struct notes *notes = run->reading->notes;
    if (!isnan(run->production_start))
        run_drop_before(run, run->production_start);
    if (!isnan(run->production_start) || run->finished || !notes->has_averages || !run_rows(run))
        return;
    if (equilibrates)
        run_rewind(run, -INFINITY);
    remark(run->reading->remarks, "unfinished_window", run->file,
           "The window at λ = %s ends %s. Run it to its end.", lambda_label(&run->state).text,
           equilibrates ? "during its equilibration, and was dropped"
                        : "early, and its rows may all be equilibration");
}

/* A file's first window stands alone if it has its λ, and its equilibration is there to be seen. */
static bool join_first_window(struct reading **readings, size_t count, size_t place)
{
    struct run *part = readings[place]->runs[0];
    struct run *window = find_resumed(readings, count, place, part);
    if (window)
        resume(window, part);
    return window || (part->state.components && !isnan(part->production_start)) ||
           REFUSE_FILE(
               readings[place],
               "No \"%s\" line gives the λ of its first rows, and it is not clear which "
               "unfinished window they go on from. Give all parts of a restarted run, named "
               "in order: fwd.fepout, fwda.fepout, and so on.",
               window_mark);
}

/* What only a header would have said. IDWS leads back to the window before. */
static void complete_window(struct run *run, const struct run *before)
{
    if (!run->state.components) {
        if (run_rows(run) > 1)
            remark(run->reading->remarks, "unfinished_window", run->file,
                   "The window from step %.0f on ends before the line that gives its λ, and was "
                   "dropped. Run it to its end.",
                   run_start(run));
        run_rewind(run, -INFINITY);
    }
    if (run->series_count < 2 || !lambda_equal(&run->series[1].to, &unknown_back))
        return;
    if (!run->series[1].work.count)
        run_keep_series(run, 1);
    else if (before && lambda_equal(&before->series->to, &run->state) &&
             !lambda_equal(&before->state, &run->series->to))
        run->series[1].to = before->state;
    else
        REFUSE_FILE(run->reading,
                    "No \"%s\" line gives LAMBDA_IDWS of the window at λ = %s, and the window "
                    "before it does not lead there.",
                    window_mark, lambda_label(&run->state).text);
}

static void join(struct reading **readings, size_t count)
{
    for (size_t f = 0; f < count; f++)
        if (readings[f]->format == &format_namd &&
            ((const struct notes *)readings[f]->notes)->lacks_first_header &&
            !join_first_window(readings, count, f))
            return;
    const struct run *before = NULL;
    for (size_t f = 0; f < count; f++)
        for (size_t r = 0; readings[f]->format == &format_namd && r < readings[f]->run_count; r++) {
            struct run *run = readings[f]->runs[r];
            if (!run->series_count)
                continue;
            complete_window(run, before);
            drop_equilibration(run, ((const struct notes *)readings[f]->notes)->equilibrates);
            before = run->state.components ? run : NULL;
        }
}

const struct format format_namd = {
    .name = "namd",
    .content = CONTENT_ENGINE,
    .recognises = recognises,
    .read = read_namd,
    .join = join,
};
