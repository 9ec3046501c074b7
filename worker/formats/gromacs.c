/* GROMACS dhdl.xvg, in kJ/mol. Column 0 is the time, and "@ sN legend" names column N + 1. A ΔH
 * column holds the energy of the state in its legend less that of the sampled state. The subtitle
 * gives the temperature and the sampled state. A restart may repeat the header.
 *
 * In an expanded ensemble, a column numbers each row's state. Without a list of λ states there are
 * no legends: the columns are the time, perhaps the energy, and dH/dλ. */
#include "common/memory.h"
#include "worker/formats/format.h"
#include "worker/formats/gromacs_switch.h"
#include "worker/formats/row.h"
#include "worker/formats/window.h"

#include <stdlib.h>
#include <string.h>

/* kJ/mol. A state's ΔH to itself is the rounding error of a single-precision energy. */
static const double rounding = 0.02;

/* The series that holds an expanded ensemble's states, until its rows are divided among them. */
static const struct series state_numbers = {ROLE_SLOPE, .component = MAX_LAMBDA_COMPONENTS};

struct xvg {
    struct window *window;
    struct lambda slopes_at; /* from the dH/dλ legends */
    bool has_subtitle;
    size_t row_width; /* of the first rows */
};

static struct text after_delta_h(struct text legend)
{
    struct text rest = text_after(legend, "\\xD\\f{}H \\xl\\f{}");
    return rest.begin ? rest : text_after(legend, "\\8D\\4H \\8l\\4");
}

static bool recognises(struct text head)
{
    if (text_before(head, '@').end == head.end)
        return false;
    for (struct text line; text_take_line(&head, &line);) {
        line = text_trimmed(line);
        if (text_starts(line, "@") && (text_has(line, "legend") || text_has(line, " title")) &&
            (after_delta_h(line).begin || text_has(line, "dH/d")))
            return true;
    }
    return false;
}

/* gmx bar's histogram.xvg has the same legends. */
static bool holds_work(const char *name, struct text head)
{
    (void)name;
    return !text_has(head, "\"N(");
}

static struct text after_last_equals(struct text text)
{
    const char *equals = memrchr(text.begin, '=', text_size(text));
    return (struct text){equals ? equals + 1 : text.end, text.end};
}

static bool read_subtitle(struct xvg *xvg, struct text line)
{
    struct text rest = text_after(line, "T ="), names = text_after(line, ":");
    struct lambda state = {0};
    if (!lambda_append(&state, after_last_equals(rest.begin ? rest : line)))
        state.components = 0;
    if (names.begin)
        component_names_read(&xvg->window->reading->components, 0, text_before(names, '='));
    xvg->has_subtitle = true;
    return window_set_state(xvg->window, state, text_number_after(line, "state "),
                            text_number_after(line, "T ="));
}

/* The column that "@ s3 legend" or "@ legend string 3" names, or NaN. */
static double legend_column(struct text line)
{
    struct text rest = text_trimmed((struct text){line.begin + 1, line.end});
    if (text_starts(rest, "legend string"))
        return 1 + text_number_after(rest, "string");
    return text_starts(rest, "s") && text_has(rest, " legend ") ? 1 + text_number_after(rest, "s")
                                                                : NAN;
}

/* The legend is "dH/dλ coul-lambda = 0.25", or in old files "dH/dλ λ 0.25". */
static struct series slope_of(struct xvg *xvg, struct text legend)
{
    struct series kind = {ROLE_SLOPE, .component = xvg->slopes_at.components};
    struct text rest = text_before(legend, '='), word, last = {0};
    while (text_take_word(&rest, &word))
        last = word;
    if (text_has(last, "lambda"))
        component_names_read(&xvg->window->reading->components, kind.component, last);
    struct text value = text_has(legend, "=") ? after_last_equals(legend) : last;
    if (!lambda_append(&xvg->slopes_at, value) && kind.component < MAX_LAMBDA_COMPONENTS)
        xvg->slopes_at.value[xvg->slopes_at.components++] = NAN;
    return kind;
}

static bool read_header(struct xvg *xvg, struct text line)
{
    struct window *window = xvg->window;
    if (text_has(line, " subtitle "))
        return read_subtitle(xvg, line);
    double number = legend_column(line);
    if (!(number >= 1))
        return true;
    if (window->in_rows)
        xvg->slopes_at.components = 0;
    size_t column = (size_t)fmin(number, MAX_COLUMNS);
    struct series kind = {.role = ROLE_TO_STATE};
    /* mdrun -rerun announces pV, and does not write it. */
    if (text_has(line, "\"pV") && column == xvg->row_width)
        return true;
    window->state_varies |= text_has(line, "Thermodynamic state");
    if (text_has(line, "Thermodynamic state"))
        kind = state_numbers;
    else if (text_has(line, "dH/d") && xvg->slopes_at.components < MAX_LAMBDA_COMPONENTS)
        kind = slope_of(xvg, line);
    else if (!after_delta_h(line).begin)
        return window_describe(window, column, NULL);
    else if (!lambda_append(&kind.to, after_delta_h(line)))
        return REFUSE_LINE(window->reading, "The λ in this legend cannot be read.");
    return window_describe(window, column, &kind);
}

static void divide_ensemble(struct window *window)
{
    struct reading *reading = window->reading;
    struct lambda *states = allocate(MAX_COLUMNS, sizeof *states);
    size_t count = 0, runs = reading->run_count;
    for (size_t c = 1; c < window->width; c++)
        if (window->columns[c].kind.to.components)
            states[count++] = window->columns[c].kind.to;
    if (count > MAX_STATES || runs * count > MAX_RUNS)
        REFUSE_FILE(reading, "There are more than the limit of %d states, or %d windows.",
                    MAX_STATES, MAX_RUNS);
    for (size_t r = 0; r < runs && !problem_found(reading->problem); r++) {
        struct run *run = reading->runs[r];
        struct series *column = run_series_like(run, &state_numbers), numbers = *column;
        memmove(column, column + 1, (run->series + --run->series_count - column) * sizeof *column);
        for (size_t row = 0; row < numbers.work.count; row++)
            if (!(numbers.work.value[row] >= 0 && numbers.work.value[row] < (double)count))
                REFUSE_FILE(reading,
                            "At time %g the state is number %g, but there is ΔH to %zu states. An "
                            "expanded ensemble needs calc-lambda-neighbors = -1.",
                            run->time.value[row], numbers.work.value[row], count);
        reading_split_run(reading, run, numbers.work.value, states, count);
        values_free(&numbers.work);
        free(numbers.fault);
    }
    free(states);
}

static bool is_all_zero(const struct values *work)
{
    for (size_t i = 0; i < work->count; i++)
        if (fabs(work->value[i]) > rounding)
            return false;
    return true;
}

static bool has_twins(const struct window *window)
{
    for (size_t c = 1; c < window->width; c++)
        if (window->columns[c].twin)
            return true;
    return false;
}

/* Without a λ in the subtitle, the sampled state is the one whose ΔH is 0. If there is none, this
 * is a switch, which has no state. Without a subtitle it may also be that of dH/dλ. */
static void find_state(const struct xvg *xvg, struct run *run)
{
    size_t zeros = 0;
    for (size_t i = 0; i < run->series_count; i++)
        if (run->series[i].role == ROLE_TO_STATE && is_all_zero(&run->series[i].work)) {
            run->state = run->series[i].to;
            zeros++;
        }
    bool moves = xvg->has_subtitle && !zeros;
    if (moves &&
        (!run_series_like(run, &(struct series){.role = ROLE_SLOPE}) || has_twins(xvg->window)))
        REFUSE_FILE(run->reading,
                    "The subtitle gives no state and no ΔH is 0, so λ changes during this run. A "
                    "switch needs dH/dλ (dhdl-derivatives = yes), and states that all differ.");
    if (zeros == 1 || moves)
        return;
    run->state = xvg->slopes_at;
    for (size_t i = 0; i < run->state.components; i++)
        run->state.components = isnan(run->state.value[i]) ? 0 : run->state.components;
    if (!run->state.components)
        REFUSE_FILE(run->reading, "The sampled state is unknown: there is no subtitle, and not "
                                  "exactly one ΔH column of zeros. Restore the subtitle.");
}

static void read_gromacs(struct reading *reading)
{
    struct window *window = window_open(reading);
    struct xvg xvg = {
        window, .row_width = row_usual_width(input_peek(reading->input, HEAD_BYTES), MAX_COLUMNS)};
    reading->unit = UNIT_KJ;
    double row[MAX_COLUMNS];
    for (struct text line;
         !problem_found(reading->problem) && reading_engine_line(reading, &line);) {
        if (*line.begin == '@')
            read_header(&xvg, line);
        if (*line.begin == '@' || *line.begin == '#')
            continue;
        if (!window->width)
            window_describe(window, xvg.row_width == 3 ? 2 : 1,
                            &(struct series){.role = ROLE_SLOPE});
        if (window_read_row(window, line, row))
            window_add_row(window, row);
    }
    if (run_series_like(window->run, &state_numbers) && !problem_found(reading->problem))
        divide_ensemble(window);
    else
        for (size_t r = 0; r < reading->run_count; r++)
            if (reading->runs[r]->time.count && !reading->runs[r]->state.components)
                find_state(&xvg, reading->runs[r]);
    free(window);
}

const struct format format_gromacs = {
    .name = "gromacs",
    .content = CONTENT_ENGINE,
    .recognises = recognises,
    .holds_work = holds_work,
    .read = read_gromacs,
    .join = gromacs_join_switches,
};
