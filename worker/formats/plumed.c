/* PLUMED's COLVAR, whose "#! FIELDS" line names the columns. A moving restraint's `work` is the
 * running sum along one pull. A restart writes that line again, and starts the sum at 0. The file
 * names no unit. */
#include "worker/formats/columns.h"
#include "worker/formats/names.h"
#include "worker/formats/pulls.h"

#include <string.h>

static const char fields_mark[] = "#! FIELDS";

static bool recognises(struct text head)
{
    return text_has_line(head, fields_mark);
}

static bool holds_work(const char *name, struct text head)
{
    (void)name;
    return text_has(head, ".work");
}

struct colvar {
    struct reading *reading;
    struct columns columns;
    struct chosen chosen;
    bool is_pull, restarted;
    size_t coordinate; /* the first column that is not the restraint's own; or 0 */
};

static bool is_running_work(const char *name)
{
    return strchr(name, '.') && text_ends(text_of(name), "work");
}

/* Beside a restraint's `work` stands that of each of its variables, as in r.d_work. */
static bool read_fields(struct colvar *file, struct text line)
{
    struct reading *reading = file->reading;
    struct columns *columns = &file->columns;
    size_t totals = 0;
    for (struct text word; text_take_word(&line, &word) && columns->count <= MAX_COLUMNS;) {
        if (!file->coordinate && !text_ends(word, "work") && !text_ends(word, "_cntr") &&
            !text_ends(word, "_kappa"))
            file->coordinate = columns->count;
        columns_add(columns, word, true);
        if (text_ends(word, ".work"))
            columns->usual = totals++ ? 0 : columns->count;
    }
    if (!totals && !reading_has_column_option(reading))
        return REFUSE_FILE(reading, "No column is the work of a moving restraint. Print its .work, "
                                    "or name a column of energy differences as column (--column).");
    if (!columns_choose(reading, columns, &file->chosen))
        return false;
    file->is_pull = columns->count && is_running_work(columns->column[file->chosen.column[0]].name);
    return true;
}

static bool read_fields_again(struct colvar *file, struct text line)
{
    file->restarted = true;
    return columns_are_named(&file->columns, line) ||
           REFUSE_LINE(file->reading, "This header has other columns than the first.");
}

static bool read_row(struct colvar *file, struct text line)
{
    struct reading *reading = file->reading;
    struct run *run = reading->runs[reading->run_count - 1];
    double row[MAX_COLUMNS], work[DIRECTIONS];
    if (!reading_row(reading, line, row, file->columns.count, 0))
        return true;
    for (size_t i = 0; i < file->chosen.count; i++)
        work[i] = row[file->chosen.column[i]];
    if (file->is_pull) {
        bool restarted = file->restarted;
        file->restarted = false;
        return pull_add_row(reading, row[0], work, file->coordinate ? row[file->coordinate] : 0,
                            restarted);
    }
    bool going = reading_add_time(reading, run, &run->time, row[0]);
    for (size_t i = 0; going && i < file->chosen.count; i++)
        going = reading_add_work(reading, &run->series[i], work[i]);
    return going;
}

static void read_plumed(struct reading *reading)
{
    struct colvar file = {.reading = reading};
    reading->needs_unit = true;
    bool going = true;
    for (struct text line; going && reading_engine_line(reading, &line);)
        if (text_starts(line, fields_mark))
            going = (reading->run_count ? read_fields_again
                                        : read_fields)(&file, text_after(line, fields_mark));
        else if (reading->run_count && *line.begin != '#')
            going = read_row(&file, line);
    columns_free(&file.columns);
}

/* Without RESTART, PLUMED renames an existing COLVAR to bck.0.COLVAR. */
static bool is_backup_of(const char *backup, const char *path)
{
    const char *name = path_folder(backup).end;
    if (strncmp(name, "bck.", strlen("bck.")) != 0 || !paths_share_folder(backup, path))
        return false;
    const char *dot = strchr(name + strlen("bck."), '.');
    return dot && !strcmp(dot + 1, path_folder(path).end);
}

/* A backup is an earlier try, or an earlier part if the file that replaced it starts later. Its
 * "bck" is no direction. */
static void settle_backup(struct reading *backup, const struct reading *current)
{
    backup->named = current->named;
    for (size_t r = 0; r < backup->run_count; r++) {
        struct run *run = backup->runs[r];
        if (run_start(run) < run_start(current->runs[0])) {
            run->file = current->name;
            continue;
        }
        run_rewind(run, -INFINITY);
        remark(backup->remarks, "backup_file", backup->name,
               "This is PLUMED's backup of an earlier try, so it was left out.");
    }
}

static void join(struct reading **readings, size_t count)
{
    for (size_t f = 0; f < count; f++)
        for (size_t other = 0; readings[f]->format == &format_plumed && other < count; other++)
            if (readings[other]->format == &format_plumed &&
                is_backup_of(readings[f]->name, readings[other]->name))
                settle_backup(readings[f], readings[other]);
    pulls_join(readings, count, &format_plumed);
}

const struct format format_plumed = {
    .name = "plumed",
    .content = CONTENT_ENGINE,
    .has_columns = true,
    .recognises = recognises,
    .holds_work = holds_work,
    .read = read_plumed,
    .join = join,
};
