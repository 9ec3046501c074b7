#include "worker/formats/window.h"

#include "common/memory.h"

#include <string.h>

/* In the file's unit. Twins differ by the rounding error of a single-precision energy. */
static const double rounding = 0.02;

struct window *window_open(struct reading *reading)
{
    struct window *window = allocate(1, sizeof *window);
    window->reading = reading;
    window->run = reading_add_run(reading);
    window->run->lists_others = true;
    return window;
}

bool window_set_state(struct window *window, struct lambda state, double number, double temperature)
{
    struct reading *reading = window->reading;
    struct run *run = window->run;
    if ((temperature > 0 && reading->temperature && reading->temperature != temperature) ||
        (state.components && run->state.components && !lambda_equal(&state, &run->state)))
        return REFUSE_LINE(reading, "The state or the temperature changes here. Give each window "
                                    "as a file of its own.");
    reading->temperature = temperature > 0 ? temperature : reading->temperature;
    run->state = state.components ? state : run->state;
    run->state_number = number >= 0 && number < 1e6 ? (long)number : run->state_number;
    return true;
}

bool window_describe(struct window *window, size_t column, const struct series *kind)
{
    if (window->in_rows) {
        memset(window->columns, 0, window->width * sizeof *window->columns);
        window->width = 0;
        window->in_rows = false;
    }
    if (!reading_admits_columns(window->reading, column + 1))
        return false;
    window->width = column < window->width ? window->width : column + 1;
    window->columns[column] =
        kind ? (struct window_column){true, .kind = *kind} : (struct window_column){0};
    return true;
}

/* Gives each used column its series. A repeated header may differ only in the other columns. */
static bool bind_columns(struct window *window)
{
    struct run *run = window->run;
    size_t known = run->series_count, bound = 0;
    window->unused = 0;
    for (size_t c = 1; c < window->width; c++) {
        struct window_column *column = &window->columns[c];
        window->unused |= c < 64 && !column->used ? (uint64_t)1 << c : 0;
        if (!column->used)
            continue;
        const struct series *series = run_series_like(run, &column->kind);
        column->series = series ? (size_t)(series - run->series) : run->series_count;
        if (!series)
            *run_add_series(run, column->kind.role) = column->kind;
        /* ΔH to the sampled state is 0, so its series only holds that state's place in the list. */
        if (!series && run->state.components && !window->state_varies)
            run->series[column->series].own_rows = lambda_equal(&column->kind.to, &run->state);
        for (size_t earlier = c - 1; earlier > 0; earlier--)
            if (window->columns[earlier].used && window->columns[earlier].series == column->series)
                column->twin = earlier;
        bound += !column->twin;
    }
    window->in_rows = true;
    if (!bound)
        return REFUSE_LINE(window->reading,
                           "The header above this row names no column of ΔH or of dH/dλ.");
    return !known || (bound == known && run->series_count == known) ||
           REFUSE_LINE(window->reading, "The header above lists other states than the first one.");
}

bool window_read_row(struct window *window, struct text line, double *row)
{
    return (window->in_rows || bind_columns(window)) &&
           reading_row(window->reading, line, row, window->width, window->unused);
}

bool window_add_row(struct window *window, const double *row)
{
    struct reading *reading = window->reading;
    struct run *run = window->run;
    if (!reading_add_time(reading, run, &run->time, row[0]))
        return false;
    for (size_t c = 1; c < window->width; c++) {
        const struct window_column *column = &window->columns[c];
        struct series *series = &run->series[column->series];
        if (!column->used || series->own_rows)
            continue;
        if (!column->twin && !reading_add_work(reading, series, row[c]))
            return false;
        if (column->twin && fabs(row[c] - row[column->twin]) > rounding + 1e-5 * fabs(row[c]))
            reading_fault(reading, series,
                          "Columns %zu and %zu are both labelled λ = %s but differ, so the states "
                          "cannot be told apart. Give their labels more digits.",
                          column->twin + 1, c + 1, lambda_label(&series->to).text);
    }
    return true;
}
