#include "worker/formats/window_list.h"

#include "worker/formats/list.h"

enum { FILE_NAME, CENTRE, FORCE_CONSTANT, CORRELATION_TIME, TEMPERATURE, COLUMNS };

static bool is_window(const struct list *list)
{
    return !list->is_comment && cell_is_number(list_cell(list, CENTRE)) &&
           cell_is_number(list_cell(list, FORCE_CONSTANT));
}

bool window_list_recognised(struct text head)
{
    struct list list;
    struct problem ignored = {};
    list_open(&list, "", head, 2, MARK_UNSTATED, &ignored);
    while (list_next(&list))
        if (!list.is_comment && list.numbers && !text_starts(list.row, "@"))
            return is_window(&list) && !cell_is_number(list.cells[FILE_NAME]);
    return false;
}

/* The samples give their own correlation time. */
static bool check_rest(struct list *list, const struct work_spec *options)
{
    double number;
    if (list->count > COLUMNS)
        return REFUSE_ROW(list,
                          "The row has %zu columns. Give the file, the centre and the force "
                          "constant of one coordinate, and put a name with blanks in quotes.",
                          list->count);
    for (size_t column = CORRELATION_TIME; column < list->count; column++)
        if (!list_number(list, column,
                         column == TEMPERATURE ? "the temperature" : "the correlation time",
                         &number))
            return false;
    return list->count <= TEMPERATURE || fabs(number / options->temperature - 1) < 1e-3 ||
           REFUSE_ROW(list,
                      "The fifth column is a temperature of %g, which is not the one given "
                      "(--temperature). All windows must have that one, and bias one coordinate.",
                      number);
}

static bool add_window(json_t *windows, struct list *list, const struct work_spec *options)
{
    double centre, constant;
    if (!list_number(list, CENTRE, "the centre", &centre) ||
        !list_number(list, FORCE_CONSTANT, "the force constant", &constant) ||
        !check_rest(list, options))
        return false;
    if (constant < 0 || fabs(centre) > 1e15)
        return REFUSE_ROW(list, "The force constant is negative, or the centre vast. The columns "
                                "are the file, the centre and the force constant.");
    if (json_array_size(windows) == MAX_FILES)
        return REFUSE_ROW(list, "There are more than the limit of %d files.", MAX_FILES);
    json_array_append_new(windows, json_pack("{so sf sf}", "file", list_text(list, FILE_NAME),
                                             "centre", centre, "force_constant", constant));
    return true;
}

/* A header that has the force constant before the centre. */
static bool is_reordered(const struct list *list)
{
    return list->count > FORCE_CONSTANT && !list->numbers &&
           (text_starts(list->cells[FORCE_CONSTANT], "cent") ||
            text_starts(list->cells[FILE_NAME], "cent")) &&
           !text_starts(list->cells[CENTRE], "cent") && !list->is_comment;
}

json_t *window_list_read(struct source source, const struct work_spec *options,
                         struct problem *problem)
{
    struct buffer text = list_load(source, problem);
    struct list list;
    list_open(&list, source.name, (struct text){text.data, text.data + text.size}, 2,
              options->decimal_mark, problem);
    json_t *windows = json_array();
    while (list_next(&list)) {
        /* A file's name with a number is a window, however damaged, and no title. */
        bool is_title = !json_array_size(windows) && !is_window(&list) &&
                        !(list.count > 1 && text_has(list.cells[FILE_NAME], ".") && list.numbers);
        if (is_reordered(&list))
            REFUSE_ROW(&list, "Put the columns in the order file, centre, force constant.");
        else if (!list.is_comment && !is_title)
            add_window(windows, &list, options);
    }
    marks_conclude(&list.marks, source.name, problem);
    if (!json_array_size(windows))
        refuse_file(problem, source.name, 0,
                    "This is no list of windows. Give a line for each: its file, its centre, and "
                    "the k of k (x - centre)^2 / 2.");
    buffer_free(&text);
    if (!problem_found(problem))
        return windows;
    json_decref(windows);
    return nullptr;
}
