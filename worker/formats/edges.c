#include "worker/formats/edges.h"

#include "common/job/network_spec.h"
#include "common/json.h"
#include "common/memory.h"
#include "worker/formats/list.h"
#include "worker/formats/names.h"
#include "worker/formats/units.h"

#include <ctype.h>
#include <stdlib.h>

enum field { FROM, TO, NAME, VALUE, ERROR, OTHER_ERROR, LEG, COMPUTED, FIELDS };

#define WORDS(...) ((const char *const[]){__VA_ARGS__, nullptr})
#define ERROR_WORDS \
    "error", "err", "uncertainty", "unc", "sd", "std", "se", "sem", "stderr", "sigma", "dddg"

/* Headings, as heading_of gives them. */
static const char *const *const edge_headings[FIELDS] = {
    [FROM] = WORDS("from", "ligandi", "ligand1", "liganda", "lig1", "liga", "labela", "start"),
    [TO] = WORDS("to", "ligandj", "ligand2", "ligandb", "lig2", "ligb", "labelb", "end"),
    [NAME] = WORDS("edge", "perturbation", "transformation", "pair"),
    [VALUE] = WORDS("value", "val", "ddg", "dg", "ddf", "df", "deltaf", "calcddg", "ddgcalc",
                    "estimate", "freeenergy"),
    [ERROR] = WORDS(ERROR_WORDS, "valueerror", "ddgerror", "ddgerr", "calcdddg", "mbaruncertainty",
                    "erranalyt"),
    [OTHER_ERROR] = WORDS("errboot"),
    [LEG] = WORDS("leg"),
    [COMPUTED] = WORDS("computational"),
};

static const char *const *const experiment_headings[FIELDS] = {
    [NAME] = WORDS("name", "ligand", "label", "compound", "molecule", "node", "id"),
    [VALUE] = WORDS("value", "dg", "exp", "expt", "experiment", "experimental", "expdg", "exptdg",
                    "dgexp", "exptddg", "experimentaldg", "freeenergy"),
    [ERROR] = WORDS(ERROR_WORDS, "ddg", "expddg", "exptdddg", "experror", "dgerror"),
    [COMPUTED] = WORDS("computational"),
};

struct shape {
    size_t column[FIELDS]; /* from 1; 0 if there is none */
    size_t width;
    enum energy_unit unit, usual_unit; /* as stated; as its program writes */
    bool errors_add;                   /* else the larger of two counts */
    enum field doubled;                /* one that two columns claim, or FIELDS */
};

struct heading {
    char text[48];
};

/* Its letters and digits in lower case, with d for Δ, and without its unit. */
static struct heading heading_of(struct text cell)
{
    static const char *const units[] = {"kcalpermol", "kcalmol", "kcal", "kjpermol",
                                        "kjmol",      "kj",      "kt"};
    struct heading heading = {};
    size_t used = 0;
    for (cell = text_before(text_before(cell, '('), '['); text_size(cell) && used < 40;
         cell.begin++)
        if (text_starts(cell, "Δ"))
            heading.text[used++] = 'd';
        else if (isalnum((unsigned char)*cell.begin))
            heading.text[used++] = (char)tolower((unsigned char)*cell.begin);
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (used > strlen(units[i]) && text_ends(text_of(heading.text), units[i]))
            heading.text[used -= strlen(units[i])] = '\0';
    return heading;
}

static bool is_chosen(const json_t *wanted, struct text cell, size_t column)
{
    return json_is_string(wanted)
               ? text_is(cell, json_string_value(wanted)) ||
                     text_is(text_trimmed(text_before(cell, '(')), json_string_value(wanted))
               : (size_t)json_integer_value(wanted) == column;
}

/* False if the row is no header. `wanted` picks the column of values, or is NULL. */
static bool read_header(struct shape *shape, const struct list *list,
                        const char *const *const *headings, const json_t *wanted)
{
    struct shape own = {.width = list->count, .unit = shape->unit, .doubled = FIELDS};
    for (size_t c = 1; c <= list->count; c++) {
        struct heading heading = heading_of(list->cells[c - 1]);
        for (enum field field = 0; field < FIELDS; field++)
            if (field == VALUE && wanted
                    ? is_chosen(wanted, list->cells[c - 1], c)
                    : headings[field] && token_is_among(text_of(heading.text), headings[field])) {
                own.doubled = own.column[field] ? field : own.doubled;
                own.column[field] = c;
            }
    }
    /* pmx writes the edges' names as the index of a pandas table, which has no heading. */
    if (own.column[OTHER_ERROR]) {
        own.usual_unit = UNIT_KJ;
        own.column[NAME] += !own.column[NAME] && !text_size(list->cells[0]);
    }
    if (list->numbers || !own.column[VALUE] ||
        !(own.column[NAME] || (own.column[FROM] && own.column[TO])))
        return false;
    *shape = own;
    return true;
}

static bool take_unit(struct shape *shape, struct list *list, const struct work_spec *options)
{
    if (shape->doubled != FIELDS)
        return REFUSE_ROW(list, "Two columns may hold the %s. %s",
                          shape->doubled == VALUE   ? "values"
                          : shape->doubled == ERROR ? "errors"
                                                    : "same names",
                          shape->doubled == VALUE ? "Choose one as column (--column)."
                                                  : "Rename or remove one.");
    enum energy_unit stated = UNIT_UNSTATED;
    for (enum field field = VALUE; field <= ERROR && shape->column[field]; field++) {
        struct text name = list_cell(list, shape->column[field] - 1);
        struct text after_arrow = text_after(name, "->j)");
        struct unit_found found = unit_of_column(after_arrow.begin ? after_arrow : name);
        if (text_size(found.unknown) && field == VALUE && !options->unit)
            return REFUSE_ROW(list, "\"%.*s\" is no known unit of energy. Give unit (--unit).",
                              QUOTED(found.unknown));
        if (found.unit && stated && found.unit != stated)
            return REFUSE_ROW(list, "The values and their errors are in different units.");
        stated = found.unit ? found.unit : stated;
    }
    shape->unit = stated ? stated : shape->unit;
    return true;
}

/* What OpenFE, pandas and spreadsheets write for a run that failed. */
static bool marks_failure(struct text cell)
{
    return !text_size(cell) || cell_is_missing_mark(cell) ||
           token_is_among(cell, WORDS("Error", "failed", "nan", "-"));
}

static struct text cell_of(const struct list *list, const struct shape *shape, enum field field)
{
    return shape->column[field] ? list_cell(list, shape->column[field] - 1) : text_of("");
}

static bool read_energy(json_t *entry, struct list *list, const struct shape *shape)
{
    double number[FIELDS] = {};
    for (enum field field = VALUE; field <= OTHER_ERROR; field++) {
        if (marks_failure(cell_of(list, shape, field)))
            number[field] = NAN;
        else if (!list_number(list, shape->column[field] - 1,
                              field == VALUE ? "the value" : "the error", &number[field]))
            return false;
        if (field != VALUE && number[field] < 0)
            return REFUSE_ROW(list, "The error is negative. Check the order of the columns.");
    }
    double error = shape->errors_add ? number[ERROR] + fmax(0, number[OTHER_ERROR])
                                     : fmax(number[ERROR], number[OTHER_ERROR]);
    json_object_set_new(entry, "value", json_figure(number[VALUE]));
    json_object_set_new(entry, "error", json_figure(error));
    return true;
}

static bool add_entry(json_t *entries, struct list *list, const struct shape *shape,
                      enum energy_unit given)
{
    static const char *const keys[FIELDS] = {
        [FROM] = "from", [TO] = "to", [NAME] = "name", [LEG] = "leg"};
    if (list->count > shape->width || (list->delimiter == ' ' && list->count < shape->width))
        return REFUSE_ROW(list,
                          "The row has %zu columns, and the table %zu. Put a name with blanks or "
                          "commas in quotes, and # before a line that is no part of the table.",
                          list->count, shape->width);
    if (json_array_size(entries) == MAX_EDGES)
        return REFUSE_ROW(list, "There are more than the limit of %d rows.", MAX_EDGES);
    char *source = format_text("%s, line %zu", list->name, list->line);
    json_t *entry = json_pack("{so}", "source", json_lossy_string(source));
    free(source);
    json_array_append_new(entries, entry);
    for (enum field field = 0; field < FIELDS; field++) {
        size_t size = text_size(cell_of(list, shape, field));
        if (!keys[field] || !shape->column[field] || (field == NAME && shape->column[TO]))
            continue;
        if (!size || size > MAX_COPIED_NAME_BYTES)
            return REFUSE_ROW(list, "Column %zu must hold a name of 1 to %d bytes.",
                              shape->column[field], MAX_COPIED_NAME_BYTES);
        json_object_set_new(entry, keys[field], list_text(list, shape->column[field] - 1));
    }
    enum energy_unit unit = shape->unit ? shape->unit : given ? UNIT_UNSTATED : shape->usual_unit;
    if (unit)
        json_object_set_new(entry, "unit", json_string(energy_unit_names[unit]));
    return read_energy(entry, list, shape);
}

static const struct shape
    plain_edges = {{[FROM] = 1, [TO] = 2, [VALUE] = 3, [ERROR] = 4}, .width = 4},
    named_edges = {{[NAME] = 1, [VALUE] = 2, [ERROR] = 3}, .width = 3},
    named_values = {{[NAME] = 1, [VALUE] = 2}, .width = 2},
    cinnabar_edges = {{[FROM] = 1, [TO] = 2, [VALUE] = 3, [ERROR] = 4, [OTHER_ERROR] = 5},
                      .width = 5,
                      .usual_unit = UNIT_KCAL,
                      .errors_add = true},
    cinnabar_experiment = {
        {[NAME] = 1, [VALUE] = 2, [ERROR] = 3}, .width = 3, .usual_unit = UNIT_KCAL};

/* The shape that the row has by itself, or NULL. */
static const struct shape *shape_without_header(const struct list *list, bool of_edges)
{
    size_t count = list->count;
    if (list->is_comment || count < 2 || !cell_is_number(list->cells[count - 1]))
        return nullptr;
    bool ends_in_two = cell_is_number(list->cells[count - 2]);
    if (!of_edges)
        return count == 2 ? &named_values : count == 3 && ends_in_two ? &named_edges : nullptr;
    return !ends_in_two ? nullptr : count == 4 ? &plain_edges : count == 3 ? &named_edges : nullptr;
}

/* The block of cinnabar's file that this row opens, or NULL. */
static const struct shape *block_opened(const struct list *list)
{
    if (list->numbers || !text_has(list->row, " block"))
        return nullptr;
    return text_has(list->row, "experiment") ? &cinnabar_experiment
           : text_has(list->row, "calculate") || text_has(list->row, "relative") ? &cinnabar_edges
                                                                                 : nullptr;
}

static bool is_row_of_units(const struct list *list, const struct shape *shape)
{
    return shape->width && !list->numbers && !list->is_comment &&
           (unit_of_column(cell_of(list, shape, VALUE)).unit || !text_size(list->cells[0])) &&
           !marks_failure(cell_of(list, shape, VALUE));
}

/* A unit that a title has given stays. */
static void adopt(struct shape *shape, const struct shape *other)
{
    enum energy_unit unit = shape->unit;
    *shape = *other;
    shape->unit = unit;
}

static void note_unit(struct shape *shape, struct text text)
{
    enum energy_unit unit = unit_of_column(text).unit;
    shape->unit = unit ? unit : shape->unit;
}

/* Takes a row above the first entry of a table that has shown no header. True if it is that entry.
 * `headings` counts the cells of the last title, which may have been a header of unknown words. */
static bool find_first_entry(struct shape *shape, struct list *list, bool of_edges,
                             size_t *headings)
{
    const struct shape *own = shape_without_header(list, of_edges);
    if (own && *headings != list->count) {
        adopt(shape, own);
        return true;
    }
    note_unit(shape, list->row);
    if (list->is_comment)
        return false;
    *headings = list->count;
    if (own || list->numbers > 1)
        list->rest.begin = list->rest.end;
    return false;
}

static bool read_list(struct network_lists *lists, struct list *list, bool of_edges,
                      const struct work_spec *options)
{
    const char *const *const *headings = of_edges ? edge_headings : experiment_headings;
    struct shape shape = {};
    const struct shape *block = nullptr;
    size_t rows = 0, unknown_headings = 0;
    while (list_next(list)) {
        const struct shape *opened = block_opened(list);
        if (opened) {
            adopt(&shape, block = opened);
        } else if (block && !list->numbers && (list->is_comment || list->count == shape.width)) {
            note_unit(&shape, cell_of(list, &shape, VALUE));
        } else if (read_header(&shape, list, headings, of_edges ? options->column : nullptr) ||
                   is_row_of_units(list, &shape)) {
            take_unit(&shape, list, options);
        } else if (shape.width ? !list->is_comment
                               : find_first_entry(&shape, list, of_edges, &unknown_headings)) {
            bool to_edges = block ? block == &cinnabar_edges : of_edges;
            if (!text_is(cell_of(list, &shape, COMPUTED), to_edges ? "False" : "True") &&
                (of_edges || !to_edges))
                rows += add_entry(to_edges ? lists->edges : lists->experiment, list, &shape,
                                  of_edges ? options->unit : UNIT_UNSTATED);
        }
    }
    if (!rows)
        refuse_file(list->problem, list->name, 0, "%s",
                    of_edges ? "There is no table of edges here. It needs the columns from, to, "
                               "value and error. Of openfe gather, give --report ddg or raw."
                             : "There is no table of measured free energies here. It needs the "
                               "columns name, value and perhaps error. Turn a Ki or IC50 into RT "
                               "ln(Ki / 1 M) first.");
    return marks_conclude(&list->marks, list->name, list->problem) && !problem_found(list->problem);
}

bool edges_read(struct network_lists *lists, const char *name, struct text text,
                const struct work_spec *options, struct problem *problem)
{
    struct list list;
    list_open(&list, name, text, 2, options->decimal_mark, problem);
    return read_list(lists, &list, true, options);
}

bool experiment_read(struct network_lists *lists, const char *name, struct text text,
                     const struct work_spec *options, struct problem *problem)
{
    struct list list;
    list_open(&list, name, text, 1, options->decimal_mark, problem);
    return read_list(lists, &list, false, options);
}

bool edges_recognised(struct text head)
{
    enum { ROWS_TO_JUDGE = 20 };
    struct list list;
    struct problem ignored = {};
    list_open(&list, "", head, 2, MARK_UNSTATED, &ignored);
    for (size_t rows = 0; rows < ROWS_TO_JUDGE && list_next(&list); rows += !list.is_comment) {
        if (block_opened(&list) || read_header(&(struct shape){}, &list, edge_headings, nullptr))
            return true;
        if (shape_without_header(&list, true))
            return list.count == plain_edges.width && !cell_is_number(list.cells[0]) &&
                   !cell_is_number(list.cells[1]);
    }
    return false;
}

bool is_saved_result(struct text head)
{
    return text_starts(text_trimmed(head), "{") && text_has(head, "\"delta_f\"") &&
           text_has(head, "\"verdict\"");
}
