/* alchemlyb's tables as to_csv writes them, in kT. After the time and the sampled λ, u_nk has the
 * reduced potential in each state, and dHdl has dH/dλ for each component:
 *
 *     time,coul-lambda,vdw-lambda,"(0.0, 0.0)","(0.5, 0.0)",...
 *     time,coul-lambda,vdw-lambda,coul,vdw
 *
 * A cell is empty where the engine gave no energy for that state. */
#include "common/memory.h"
#include "worker/formats/cells.h"
#include "worker/formats/format.h"

#include <stdlib.h>

/* A title may stand above the header. */
enum { LAST_HEADER_LINE = 20 };

struct frame {
    struct reading *reading;
    char delimiter;
    bool is_numbered; /* a column of row numbers comes first */
    size_t components, width;
    struct text cells[MAX_COLUMNS + 1];
    struct series kinds[MAX_COLUMNS]; /* of the columns after λ */
    struct run *runs[MAX_STATES];     /* one for each sampled state */
    size_t states;
};

static bool names_slope(struct text name, struct text component)
{
    return text_is(name, "dHdl") ||
           (text_size(name) && text_size(name) + strlen("-lambda") == text_size(component) &&
            !memcmp(name.begin, component.begin, text_size(name)));
}

static bool read_number(const struct frame *frame, struct text cell, double *value)
{
    return text_number(cell, '.', value) ||
           (frame->delimiter != ',' && text_number(cell, ',', value));
}

static bool read_label(const struct frame *frame, struct text cell, struct lambda *to)
{
    double value;
    if (frame->components > 1 || !read_number(frame, cell, &value))
        return lambda_append(to, cell) && to->components == frame->components;
    to->components = 1;
    return lambda_round(value, to->value);
}

static size_t split(struct frame *frame, struct text line)
{
    if (frame->is_numbered)
        line_take_cell(&line, frame->delimiter, frame->cells);
    return line_cells(line, frame->delimiter, frame->cells);
}

static bool read_header(struct frame *frame, struct text line)
{
    const struct text *cells = frame->cells;
    frame->delimiter = text_has(line, ";") ? ';' : text_has(line, "\t") ? '\t' : ',';
    frame->is_numbered = text_size(line) && *line.begin == frame->delimiter;
    frame->width = text_has(line, "lambda") ? split(frame, line) : 0;
    frame->components = 0;
    if (!frame->width || !text_starts(cells[0], "time"))
        return false;
    while (1 + frame->components < frame->width && text_has(cells[1 + frame->components], "lambda"))
        frame->components++;
    size_t first = 1 + frame->components, slopes = 0, targets = 0;
    for (size_t i = 0; first + i < frame->width && first + i < MAX_COLUMNS; i++) {
        struct series *kind = &frame->kinds[i];
        *kind = (struct series){.role = ROLE_TO_STATE};
        if (i < frame->components && names_slope(cells[first + i], cells[1 + i]))
            *kind = (struct series){ROLE_SLOPE, .component = slopes++};
        else if (read_label(frame, cells[first + i], &kind->to))
            targets++;
        else
            return false;
    }
    return frame->components <= MAX_LAMBDA_COMPONENTS &&
           (slopes ? slopes == frame->components && !targets : targets > 1);
}

static bool recognises(struct text head)
{
    struct frame *frame = reallocate(NULL, 1, sizeof *frame);
    struct text line;
    bool found = false;
    for (int number = 1; !found && number <= LAST_HEADER_LINE && text_take_line(&head, &line);
         number++)
        found = read_header(frame, line);
    free(frame);
    return found;
}

static struct run *run_of(struct frame *frame, const struct lambda *state)
{
    for (size_t s = frame->states; s-- > 0;)
        if (lambda_equal(&frame->runs[s]->state, state))
            return frame->runs[s];
    if (frame->states == MAX_STATES) {
        REFUSE_LINE(frame->reading, "There are more than the limit of %d states.", MAX_STATES);
        return NULL;
    }
    struct run *run = frame->runs[frame->states++] = reading_add_run(frame->reading);
    run->state = *state;
    run->lists_others = true;
    /* A state that is listed twice has its first column. */
    for (size_t i = 0; 1 + frame->components + i < frame->width; i++)
        if (!run_series_like(run, &frame->kinds[i]))
            *run_add_series(run, ROLE_SLOPE) = frame->kinds[i];
    return run;
}

static bool add_row(struct frame *frame, struct run *run, const double *row, size_t filled)
{
    struct reading *reading = frame->reading;
    size_t first = 1 + frame->components;
    double own = frame->kinds->role == ROLE_SLOPE ? 0 : NAN;
    for (size_t c = filled; c-- > first;)
        own = lambda_equal(&frame->kinds[c - first].to, &run->state) ? row[c] : own;
    if (!isfinite(own))
        return REFUSE_LINE(reading, "The row has no finite energy in its own state, λ = %s.",
                           lambda_label(&run->state).text);
    struct series *series = run->series;
    for (size_t c = first; c < filled && series < run->series + run->series_count; c++) {
        if (!lambda_equal(&frame->kinds[c - first].to, &series->to))
            continue;
        if (text_size(frame->cells[c]) && !reading_add_work(reading, series, row[c] - own))
            return false;
        series++;
    }
    return true;
}

static bool read_row(struct frame *frame, struct text line)
{
    struct reading *reading = frame->reading;
    double row[MAX_COLUMNS];
    size_t filled = split(frame, line);
    if (!filled)
        return true;
    if (filled > frame->width || filled <= frame->components)
        return REFUSE_LINE(reading, "The row has %zu columns, and the table %zu.", filled,
                           frame->width);
    struct lambda state = {frame->components, {0}};
    for (size_t c = 0; c < filled; c++) {
        struct text cell = frame->cells[c];
        row[c] = NAN;
        if ((text_size(cell) || c <= frame->components) && !read_number(frame, cell, &row[c]))
            return REFUSE_LINE(reading, "\"%.*s\" is not a number.", QUOTED(cell));
        if (c && c <= frame->components && !lambda_round(row[c], &state.value[c - 1]))
            return REFUSE_LINE(reading, "The λ of this row is not a finite number.");
    }
    struct run *run = run_of(frame, &state);
    return run && add_row(frame, run, row, filled);
}

static void read_alchemlyb(struct reading *reading)
{
    if (reading_has_column_option(reading)) {
        reading->format = &format_table;
        format_table.read(reading);
        return;
    }
    struct frame *frame = allocate(1, sizeof *frame);
    struct text line = {0};
    frame->reading = reading;
    bool going = false;
    while (!going && input_line(reading->input, &line))
        going = read_header(frame, line);
    going = going && reading_admits_columns(reading, frame->width);
    for (size_t c = 0; going && c < frame->components; c++)
        component_names_read(&reading->components, c, frame->cells[1 + c]);
    while (going && input_line(reading->input, &line))
        going = line_is_skipped(line) || read_row(frame, line);
    for (size_t s = 0; s < frame->states; s++)
        frame->runs[s]->lists_path = frame->states > 1;
    free(frame);
}

const struct format format_alchemlyb = {
    .name = "alchemlyb",
    .content = CONTENT_PLAIN,
    .has_columns = true,
    .recognises = recognises,
    .read = read_alchemlyb,
};
