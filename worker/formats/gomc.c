/* GOMC's Free_Energy_BOX_*.dat, in kJ/mol:
 *
 *     #T = 298(K), Lambda State 1: (lambda Coulomb, lambda VDW) = (0.0,0.05)
 *     #Steps  Total_En(kJ/mol)  dU/dL(Coulomb=0.0)  dU/dL(VDW=0.05)  DelE(L->(0.0,0.0)) ...  PV */
#include "worker/formats/format.h"
#include "worker/formats/window.h"

#include <stdlib.h>

static bool recognises(struct text head)
{
    return text_has_line(head, "#Steps") && text_has(head, "Lambda State");
}

static bool read_state(struct window *window, struct text line)
{
    struct lambda state = {0};
    struct text values = text_after(text_after(line, "Lambda State"), "=");
    if (!values.begin || !lambda_append(&state, values))
        return REFUSE_LINE(window->reading, "The λ of the sampled state cannot be read.");
    return window_set_state(window, state, text_number_after(line, "Lambda State"),
                            text_number_after(line, "T ="));
}

static bool read_names(struct window *window, struct text line)
{
    size_t column = 0, slopes = 0;
    for (struct text word; text_take_word(&line, &word); column++) {
        struct series kind = {.role = ROLE_TO_STATE};
        bool is_slope = text_starts(word, "dU/dL(") && slopes < MAX_LAMBDA_COMPONENTS;
        bool is_work = text_starts(word, "DelE(L->");
        if (is_slope) {
            kind = (struct series){ROLE_SLOPE, .component = slopes};
            component_names_read(&window->reading->components, slopes++,
                                 text_before(text_after(word, "("), '='));
        }
        if (is_work && !lambda_append(&kind.to, text_after(word, "->")))
            return REFUSE_LINE(window->reading, "The λ in \"%.*s\" cannot be read.", QUOTED(word));
        if (!window_describe(window, column, is_slope || is_work ? &kind : NULL))
            return false;
    }
    return true;
}

static void read_gomc(struct reading *reading)
{
    struct window *window = window_open(reading);
    reading->unit = UNIT_KJ;
    double row[MAX_COLUMNS];
    for (struct text line; !problem_found(reading->problem) && reading_engine_line(reading, &line);)
        if (text_starts(line, "#Steps"))
            read_names(window, line);
        else if (*line.begin == '#' && text_has(line, "Lambda State"))
            read_state(window, line);
        else if (*line.begin != '#' && !window->run->state.components)
            REFUSE_LINE(reading, "This row comes before the line that gives the state.");
        else if (*line.begin != '#' && window_read_row(window, line, row))
            window_add_row(window, row);
    free(window);
}

const struct format format_gomc = {
    .name = "gomc",
    .content = CONTENT_ENGINE,
    .recognises = recognises,
    .read = read_gomc,
};
