#include "worker/formats/coordinate.h"

#include "common/memory.h"
#include "worker/formats/columns.h"
#include "worker/formats/names.h"
#include "worker/formats/row.h"

#include <stdlib.h>

static const char plumed_header[] = "#! FIELDS";

struct trajectory {
    struct reading *reading;
    struct columns columns;
    struct chosen chosen;
    double least; /* of a periodic variable */
};

static bool choose(struct trajectory *file)
{
    return columns_choose(file->reading, &file->columns, &file->chosen);
}

static void read_row(struct trajectory *file, struct text line)
{
    struct reading *reading = file->reading;
    size_t column = file->chosen.column[0];
    uint64_t unused = ~(1 | (column < 64 ? UINT64_C(1) << column : 0));
    double row[MAX_COLUMNS];
    struct run *run = reading->runs[reading->run_count - 1];
    if (reading_row(reading, line, row, file->columns.count, unused) &&
        reading_add_time(reading, run, &run->time, row[0]))
        reading_add_work(reading, run->series, row[column]);
}

/* Beside a pull coordinate "1", mdrun may write "1 ref", "1 dX" and "1 g 1 X". */
static void read_xvg_header(struct trajectory *file, struct text line)
{
    struct text label = text_after(line, "\"");
    label = label.begin ? text_before(label, '"') : text_of("");
    bool of_force = text_has(line, "yaxis") && text_has(label, "force");
    if (of_force)
        REFUSE_FILE(file->reading, "This holds forces. Give the run's pullx.xvg.");
    if (text_starts(line, "@ s") && text_has(line, " legend ") &&
        file->columns.count <= MAX_COLUMNS)
        columns_add(&file->columns, label,
                    !text_ends(label, " ref") && !text_has(label, " g ") &&
                        !text_ends(label, " dX") && !text_ends(label, " dY") &&
                        !text_ends(label, " dZ"));
}

static void read_xvg(struct reading *reading)
{
    struct trajectory file = {.reading = reading};
    size_t width = row_usual_width(input_peek(reading->input, HEAD_BYTES), MAX_COLUMNS);
    columns_add(&file.columns, text_of("time"), false);
    for (struct text line;
         !problem_found(reading->problem) && reading_engine_line(reading, &line);) {
        if (*line.begin == '@' && !reading->run_count)
            read_xvg_header(&file, line);
        if (*line.begin == '@' || *line.begin == '#' || *line.begin == '&')
            continue;
        while (file.columns.count < width)
            columns_add(&file.columns, text_of(""), true);
        if (reading->run_count || choose(&file))
            read_row(&file, line);
    }
    columns_free(&file.columns);
}

/* What PLUMED's biases print of themselves, and Colvars' velocities, forces, energies and centres.
 */
static bool describes_bias(struct text name)
{
    static const char *const ends[] = {"bias", ".force2", "work", "_cntr", "_kappa", ".rct"};
    static const char *const starts[] = {"v_", "vr_", "fa_", "ft_", "fs_",
                                         "E_", "Ep_", "Ek_", "x0_", "W_"};
    for (size_t i = 0; i < COUNT_OF(ends); i++)
        if (text_ends(name, ends[i]) && text_has(name, "."))
            return true;
    for (size_t i = 0; i < COUNT_OF(starts); i++)
        if (text_starts(name, starts[i]) && *name.begin == *starts[i])
            return true;
    return false;
}

/* A later header may have other columns, as Colvars' has once a bias is added. */
static void read_names(struct trajectory *file, struct text names)
{
    struct reading *reading = file->reading;
    struct columns earlier = file->columns;
    file->columns = (struct columns){};
    for (struct text word; text_take_word(&names, &word) && file->columns.count <= MAX_COLUMNS;)
        columns_add(&file->columns, word, file->columns.count && !describes_bias(word));
    if (!earlier.count) {
        choose(file);
        return;
    }
    const char *wanted = earlier.column[file->chosen.column[0]].name;
    size_t column = 0;
    while (column < file->columns.count && strcmp(file->columns.column[column].name, wanted) != 0)
        column++;
    if (reading_admits_columns(reading, file->columns.count) && column == file->columns.count)
        REFUSE_LINE(reading, "This header lacks the column %.60s.", wanted);
    file->chosen.column[0] = column;
    columns_free(&earlier);
}

/* Like "-pi", "2*pi" or "1.5". */
static double plumed_number(struct text text)
{
    double factor = text_starts(text, "-") ? -1 : 1, number = NAN;
    if (!text_ends(text, "pi"))
        return text_number(text, '.', &number) ? number : NAN;
    text = text_before((struct text){text.begin, text.end - strlen("pi")}, '*');
    return M_PI * (text_number(text, '.', &number) ? number : factor);
}

/* "#! SET min_phi -pi" marks a periodic variable. */
static void read_setting(struct trajectory *file, struct text line)
{
    struct text key, value;
    if (!file->columns.count || !text_take_word(&line, &key) || !text_take_word(&line, &value) ||
        text_size(key) <= strlen("min_") ||
        !text_is((struct text){key.begin + strlen("min_"), key.end},
                 file->columns.column[file->chosen.column[0]].name))
        return;
    if (text_starts(key, "min_"))
        file->least = plumed_number(value);
    else if (text_starts(key, "max_"))
        file->reading->period = fmax(0, plumed_number(value) - file->least);
}

static void read_named_columns(struct reading *reading)
{
    struct trajectory file = {.reading = reading};
    for (struct text line; !problem_found(reading->problem) && reading_engine_line(reading, &line);)
        if (text_starts(line, plumed_header))
            read_names(&file, text_after(line, plumed_header));
        else if (text_starts(line, "# step "))
            read_names(&file, text_after(line, "#"));
        else if (text_starts(line, "#! SET"))
            read_setting(&file, text_after(line, "#! SET"));
        else if (*line.begin != '#' && reading->run_count)
            read_row(&file, line);
    columns_free(&file.columns);
}

static const struct format xvg = {"xvg", .has_columns = true, .read = read_xvg},
                           plumed = {"plumed", .has_columns = true, .read = read_named_columns},
                           colvars = {"colvars", .has_columns = true, .read = read_named_columns};

/* NULL for a table or an array, which the formats of work read too. */
static const struct format *format_of(const char *name, struct text head)
{
    if (format_npy.recognises(head) || format_npz.recognises(head))
        return nullptr;
    if (text_has_line(head, plumed_header))
        return &plumed;
    if (text_has_line(head, "# step  ") ||
        (text_has_line(head, "# step ") && path_has_suffix(name, ".traj")))
        return &colvars;
    return text_has_line(head, "@") ? &xvg : nullptr;
}

bool coordinate_read(struct reading *reading, struct input *input, size_t *bytes_left)
{
    reading->wants_coordinate = true;
    if (!reading_from_input(reading, input, format_of(reading->name, input_peek(input, HEAD_BYTES)),
                            bytes_left))
        return false;
    if (!reading->coordinate)
        return REFUSE_FILE(reading, "This is work in the format %s, and no series of a coordinate.",
                           reading->format->name);
    reading_drop_empty_runs(reading);
    for (size_t r = 0; r < reading->run_count; r++) {
        const struct values *values = &reading->runs[r]->series->work;
        for (size_t row = 0; row < values->count; row++)
            if (!(fabs(values->value[row]) < 1e15))
                return REFUSE_FILE(
                    reading,
                    "Sample %zu is %g, which usually means that the simulation broke "
                    "down. Find the cause, or remove the sample.",
                    row + 1, values->value[row]);
    }
    return true;
}
