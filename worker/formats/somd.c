/* SOMD's simfile.dat. Comments give the sampled λ, the list of states and the temperature. A row
 * has the step, the potential, dH/dλ, two acceptance ratios, and then the reduced potential in each
 * state. dH/dλ is in kT too, although its heading says kcal/mol. */
#include "common/constants.h"
#include "worker/formats/format.h"
#include "worker/formats/window.h"

#include <stdlib.h>

enum { SLOPE = 2, FIRST_STATE = 5 };

static bool recognises(struct text head)
{
    return text_has_line(head, "#Generating lambda is");
}

/* "25°C", "25 C" or "298.15 K". */
static double kelvin_of(struct text line)
{
    struct text rest = text_after(line, " is");
    return text_number_after(line, " is") + (text_has(rest, "C") ? KELVIN_AT_ZERO_CELSIUS : 0);
}

static bool read_states(struct window *window, struct text list)
{
    size_t column = FIRST_STATE;
    bool going = window_describe(window, FIRST_STATE - 1, NULL) &&
                 window_describe(window, SLOPE, &(struct series){ROLE_SLOPE, .in_kt = true});
    while (going && text_size(list)) {
        struct text item = text_before(list, ',');
        struct series kind = {ROLE_TO_STATE, .in_kt = true};
        if (lambda_append(&kind.to, item))
            going = window_describe(window, column++, &kind);
        list.begin = item.end + (item.end < list.end);
    }
    return going;
}

static void read_comment(struct window *window, struct text line)
{
    struct lambda state = {0};
    if (text_starts(line, "#Generating lambda is") &&
        lambda_append(&state, text_after(line, " is")))
        window_set_state(window, state, NAN, NAN);
    else if (text_starts(line, "#Generating temperature is"))
        window_set_state(window, state, NAN, kelvin_of(line));
    else if (text_starts(line, "#Alchemical array is"))
        read_states(window, text_after(line, " is"));
}

static size_t own_column(const struct window *window)
{
    size_t own = FIRST_STATE;
    while (own < window->width && !lambda_equal(&window->columns[own].kind.to, &window->run->state))
        own++;
    return own;
}

static void add_row(struct window *window, double *row, size_t own)
{
    if (!window->run->state.components || (own == window->width && own > FIRST_STATE)) {
        REFUSE_FILE(window->reading,
                    "The generating λ is not in the alchemical array, so the work is unknown.");
        return;
    }
    double energy = own < window->width ? row[own] : 0;
    for (size_t c = FIRST_STATE; c < window->width; c++)
        row[c] -= energy;
    window_add_row(window, row);
}

static void read_somd(struct reading *reading)
{
    struct window *window = window_open(reading);
    reading->unit = UNIT_KCAL;
    double row[MAX_COLUMNS];
    read_states(window, text_of(""));
    size_t own = own_column(window);
    for (struct text line; !problem_found(reading->problem) && reading_engine_line(reading, &line);)
        if (*line.begin == '#') {
            read_comment(window, line);
            own = own_column(window);
        } else if (window_read_row(window, line, row)) {
            add_row(window, row, own);
        }
    free(window);
}

const struct format format_somd = {
    .name = "somd",
    .content = CONTENT_ENGINE,
    .recognises = recognises,
    .read = read_somd,
};
