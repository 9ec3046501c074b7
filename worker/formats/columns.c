#include "worker/formats/columns.h"

#include "common/memory.h"
#include "worker/formats/names.h"
#include "worker/formats/units.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char *const direction_words[DIRECTIONS][8] = {
    {"forward", "forwards", "fwd", "wf", "w_f", NULL},
    {"reverse", "backward", "backwards", "rev", "bwd", "wr", "w_r", NULL},
};
static const char *const counter_words[] = {"time",  "t",  "step",    "timestep", "frame",
                                            "index", "id", "unnamed", NULL};
static const char *const work_words[] = {"work", NULL};

void columns_add(struct columns *columns, struct text name, bool usable)
{
    columns->column = reallocate(columns->column, columns->count + 1, sizeof *columns->column);
    columns->column[columns->count++] = (struct column_head){name_in_plain_signs(name), usable};
}

void columns_free(struct columns *columns)
{
    for (size_t c = 0; c < columns->count; c++)
        free(columns->column[c].name);
    free(columns->column);
    *columns = (struct columns){0};
}

bool columns_are_named(const struct columns *columns, struct text line)
{
    size_t count = 0;
    for (struct text word; text_take_word(&line, &word); count++)
        if (count == columns->count || !text_is(word, columns->column[count].name))
            return false;
    return count == columns->count;
}

/* True if the word stands in the text with no letter beside it. */
static bool has_word(struct text text, const char *word)
{
    for (struct text rest = text; (rest = text_after(rest, word)).begin;) {
        const char *start = rest.begin - strlen(word);
        if ((start == text.begin || !isalpha((unsigned char)start[-1])) &&
            (!text_size(rest) || !isalpha((unsigned char)*rest.begin)))
            return true;
    }
    return false;
}

static bool has_any_word(const char *name, const char *const *words)
{
    while (*words && !has_word(text_of(name), *words))
        words++;
    return *words != NULL;
}

bool names_time(const char *name)
{
    return has_any_word(name, (const char *[]){"time", "step", "timestep", NULL});
}

bool names_other_quantity(struct text name)
{
    static const char *const words[] = {
        "force", "forces",     "gradient",   "grad",       "derivative", "dhdl",     "dudl",
        "dvdl",  "dh/dl",      "du/dl",      "dv/dl",      "de/dl",      "dh/dλ",    "du/dλ",
        "dv/dλ", "dh/dlambda", "du/dlambda", "dv/dlambda", "position",   "distance", "extension"};
    for (size_t i = 0; i < COUNT_OF(words) && !has_word(name, "work"); i++)
        if (has_word(name, words[i]))
            return true;
    return unit_of_column(name).is_force;
}

bool check_row_label(struct reading *reading, struct text label, bool seen[DIRECTIONS])
{
    for (int d = 0; d < DIRECTIONS; d++)
        for (const char *const *word = direction_words[d]; *word; word++)
            seen[d] |= text_is(label, *word);
    return !(seen[FORWARD] && seen[REVERSE]) ||
           REFUSE_LINE(reading, "The rows are labelled with both directions. Give each direction a "
                                "column or a file of its own.");
}

bool counts_rows(const double *values, size_t count)
{
    double step = count >= 3 ? values[1] - values[0] : 0;
    for (size_t i = 2; i < count; i++)
        if (!(fabs(values[i] - values[i - 1] - step) <= 1e-3 * step))
            return false;
    return step > 0;
}

static bool ask_for_column(struct reading *reading, const struct columns *columns, const char *why)
{
    enum { MOST_LISTED = 8 };
    struct buffer list = {0};
    buffer_printf(&list, "%s", columns->count ? "" : "none");
    for (size_t c = 0; c < columns->count && c < MOST_LISTED; c++)
        buffer_printf(&list, "%s%zu%s%.20s", c ? ", " : "", c + 1,
                      *columns->column[c].name ? " " : "", columns->column[c].name);
    REFUSE_FILE(
        reading, "%s Give a name or number as column (--column)%s. The columns are: %s%s.", why,
        reading->wants_coordinate
            ? ""
            : ", or as forward_column and reverse_column (--forward-column, --reverse-column)",
        list.data, columns->count > MOST_LISTED ? ", ..." : "");
    buffer_free(&list);
    return false;
}

/* A name matches with or without a unit in brackets after it. */
static bool is_named(const char *name, const char *wanted)
{
    struct text bare = {name, name + strcspn(name, "([")};
    return text_is(text_of(name), wanted) || text_is(text_trimmed(bare), wanted);
}

static bool find_wanted(struct reading *reading, const struct columns *columns,
                        const json_t *wanted, size_t *found)
{
    size_t matches = 0;
    for (size_t c = 0; c < columns->count; c++)
        if (json_is_string(wanted) ? is_named(columns->column[c].name, json_string_value(wanted))
                                   : (size_t)json_integer_value(wanted) == c + 1) {
            *found = c;
            matches++;
        }
    if (matches == 1)
        return true;
    char *text = json_dumps(wanted, JSON_ENCODE_ANY);
    char *why = format_text("There is %s column %.60s.", matches ? "more than one" : "no", text);
    ask_for_column(reading, columns, why);
    free(why);
    free(text);
    return false;
}

/* The number of columns that may be work and have one of the words, or any name for NULL. */
static size_t find_candidates(const struct columns *columns, const char *const *words,
                              size_t *found)
{
    size_t matches = 0;
    for (size_t c = 0; c < columns->count; c++) {
        const struct column_head *column = &columns->column[c];
        if (words ? has_any_word(column->name, words)
                  : column->usable && !has_any_word(column->name, counter_words)) {
            *found = c;
            matches++;
        }
    }
    return matches;
}

static void pick(struct run *run, struct chosen *chosen, size_t column, enum role role)
{
    chosen->column[chosen->count++] = column;
    run_add_series(run, role);
}

static bool choose_by_options(struct reading *reading, const struct columns *columns,
                              struct run *run, struct chosen *chosen)
{
    const struct work_spec *options = reading->options;
    size_t found = 0;
    if (options->column && find_wanted(reading, columns, options->column, &found)) {
        const char *name = columns->column[found].name;
        bool forward = has_any_word(name, direction_words[FORWARD]);
        bool reverse = has_any_word(name, direction_words[REVERSE]);
        pick(run, chosen, found,
             forward == reverse || reading->files > 1 ? ROLE_UNDIRECTED
             : forward                                ? ROLE_FORWARD
                                                      : ROLE_REVERSE);
    }
    enum role own = reading->files == 1                 ? ROLE_UNDIRECTED
                    : reading->named != ROLE_UNDIRECTED ? reading->named
                                                        : reading->placed;
    for (size_t d = 0; d < DIRECTIONS; d++)
        if (options->column_of[d] && (own == ROLE_UNDIRECTED || own == d) &&
            find_wanted(reading, columns, options->column_of[d], &found)) {
            pick(run, chosen, found, d);
            reading->told_by = TOLD_BY_OPTION;
        }
    return chosen->count || problem_found(reading->problem);
}

static void choose_by_names(struct reading *reading, const struct columns *columns, struct run *run,
                            struct chosen *chosen)
{
    size_t found = 0;
    for (int d = 0; d < DIRECTIONS; d++) {
        size_t matches = find_candidates(columns, direction_words[d], &found);
        if (matches > 1)
            ask_for_column(reading, columns, "Several columns name the same direction.");
        else if (matches)
            pick(run, chosen, found, d);
    }
    /* A lone direction beside another column of numbers may be half of a pair. */
    if (chosen->count == 1 && reading->files == 1 && find_candidates(columns, NULL, &found) > 1)
        ask_for_column(reading, columns, "Only one of the columns names a direction.");
    if (chosen->count)
        return;
    if (columns->usual)
        pick(run, chosen, columns->usual - 1, ROLE_UNDIRECTED);
    else if (columns->count == 1 && !has_any_word(columns->column->name, counter_words))
        pick(run, chosen, 0, ROLE_UNDIRECTED);
    else if (find_candidates(columns, NULL, &found) == 1 ||
             find_candidates(columns, work_words, &found) == 1)
        pick(run, chosen, found, ROLE_UNDIRECTED);
    else
        ask_for_column(reading, columns, "It is not clear which column holds the work.");
}

static void check_quantity(struct reading *reading, const char *name, bool by_option)
{
    if (!names_other_quantity(text_of(name)))
        return;
    if (!by_option)
        REFUSE_FILE(reading,
                    "The column \"%.60s\" is a force, a gradient or a coordinate, and not work. "
                    "Give one work value for each whole pull or switch. If it is work after all, "
                    "name it as column (--column).",
                    name);
    remark(reading->remarks, "not_work", reading->name,
           "By its name, \"%.60s\" is a force, a gradient or a coordinate. Unless it is work after "
           "all, the result means nothing.",
           name);
    reading->remarks->verdict = VERDICT_UNCHECKED;
}

static void take_unit(struct reading *reading, const char *name)
{
    struct unit_found found = unit_of_column(text_of(name));
    if (found.unit && reading->unit && unit_kt(found.unit, 1) != unit_kt(reading->unit, 1))
        REFUSE_FILE(reading, "The file names two units, %s and %s. Convert the work to one.",
                    energy_unit_names[reading->unit], energy_unit_names[found.unit]);
    if (text_size(found.unknown))
        snprintf(reading->unknown_unit, sizeof reading->unknown_unit, "%.*s",
                 QUOTED(found.unknown));
    reading->unit = found.unit ? found.unit : reading->unit;
}

/* Of columns without names it is the second, after the time, as WHAM programs take it. */
static bool choose_coordinate(struct reading *reading, const struct columns *columns,
                              struct run *run, struct chosen *chosen)
{
    size_t found = columns->count > 1;
    if (reading->options->column)
        find_wanted(reading, columns, reading->options->column, &found);
    else if (!columns->count || (columns->count > 1 && *columns->column[1].name &&
                                 find_candidates(columns, NULL, &found) != 1))
        ask_for_column(reading, columns, "It is not clear which column holds the coordinate.");
    pick(run, chosen, found, ROLE_UNDIRECTED);
    reading->coordinate = found + 1;
    return !problem_found(reading->problem);
}

bool columns_choose(struct reading *reading, const struct columns *columns, struct chosen *chosen)
{
    struct run *run = reading_add_run(reading);
    *chosen = (struct chosen){0};
    if (!reading_admits_columns(reading, columns->count))
        return false;
    if (reading->wants_coordinate)
        return choose_coordinate(reading, columns, run, chosen);
    bool by_option = choose_by_options(reading, columns, run, chosen);
    if (!by_option)
        choose_by_names(reading, columns, run, chosen);
    if (chosen->count == DIRECTIONS && chosen->column[FORWARD] == chosen->column[REVERSE])
        ask_for_column(reading, columns, "One column cannot hold both directions.");
    for (size_t i = 0; i < chosen->count; i++) {
        check_quantity(reading, columns->column[chosen->column[i]].name, by_option);
        take_unit(reading, columns->column[chosen->column[i]].name);
    }
    return !problem_found(reading->problem);
}
