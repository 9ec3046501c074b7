#include "worker/formats/format.h"

#include "common/memory.h"
#include "worker/formats/archive.h"
#include "worker/formats/names.h"

#include <stdlib.h>
#include <string.h>

/* In the order in which they are tried. What none of them recognises is a table. */
static const struct format *const formats[] = {
    &format_u_kn,      &format_npy,    &format_npz,     &format_json,
    &format_gromacs,   &format_namd,   &format_lammps,  &format_amber,
    &format_amber_smd, &format_gomc,   &format_somd,    &format_plumed,
    &format_pmx,       &format_tinker, &format_desmond, &format_alchemlyb,
};

/* What to say of a file that no format reads; NULL if it may be a table. */
static const char *foreign_content(struct text head)
{
    static const char dump[] = "This is a LAMMPS dump: a trajectory of atoms, which holds no work. "
                               "Give the output of compute fep, as fix ave/time writes it.";
    static const struct {
        const char *start, *advice;
    } kinds[] = {
        {"PK\x05\x06", "The archive is empty."},
        {"PK\x03\x04", "This is a workbook. Save the sheet as CSV."},
        {"\xD0\xCF\x11\xE0", "This is a workbook. Save the sheet as CSV."},
        {"7z\xBC\xAF", "This is a 7-Zip archive. Unpack it, or pack it with tar or zip."},
        {"Rar!\x1A", "This is a RAR archive. Unpack it, or pack it with tar or zip."},
        {"ITEM: TIME", dump},
        {"ITEM: UNITS", dump},
        {"LAMMPS (",
         "This is a LAMMPS log. Give the output of compute fep, as fix ave/time writes it."},
        {"LAMMPS data file", "This is a LAMMPS data file: a structure, which holds no work. Give "
                             "the output of compute fep, as fix ave/time writes it."},
        {":-) GROMACS", "This is a GROMACS log. Give the run's dhdl.xvg."},
        {"%VERSION", "This is an AMBER topology. Give the run's mdout."},
        {"CRYST1 ", "This is a PDB file: a structure, which holds no work."},
        {"ATOM      1 ", "This is a PDB file: a structure, which holds no work."},
    };
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (text_starts(text_trimmed(head), kinds[i].start))
            return kinds[i].advice;
    if (!text_size(head))
        return "The file is empty.";
    return memchr(head.begin, '\0', text_size(head))
               ? "This is binary data, and not an .npy file. Give a text file, "
                 "and turn an .edr file into dhdl.xvg with gmx energy -odh."
               : NULL;
}

static struct text head_of(struct input *input)
{
    struct text head = input_peek(input, HEAD_BYTES);
    head.end = text_size(head) > HEAD_BYTES ? head.begin + HEAD_BYTES : head.end;
    return head;
}

/* NULL for foreign content. */
static const struct format *detect(const char *name, struct text head)
{
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (formats[i]->recognises(head))
            return formats[i];
    if (foreign_content(head))
        return NULL;
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (formats[i]->suffix && path_has_suffix(name, formats[i]->suffix))
            return formats[i];
    return &format_table;
}

/* A crash leaves a file that is filled with zeros, or that ends in its opening comments. */
static bool is_blank(struct text head)
{
    while (head.end > head.begin && !head.end[-1])
        head.end--;
    for (struct text line; text_take_line(&head, &line);)
        if (text_size(text_trimmed(line)) && *line.begin != '#')
            return false;
    return true;
}

enum content input_content(struct input *input)
{
    const char *name = input->source.name;
    struct text head = head_of(input);
    if (path_is_hidden(name))
        return CONTENT_UNWANTED;
    if (is_archive(name, head))
        return CONTENT_ARCHIVE;
    /* An empty forward.txt is a fault that its owner must hear of. */
    const struct format *format = text_size(head) ? detect(name, head) : &format_table;
    if (format && (!format->holds_work || format->holds_work(name, head)))
        return format->content;
    if (format && format->content == CONTENT_ENGINE)
        return CONTENT_UNWANTED;
    return is_blank(head) && !problem_found(input->problem) ? CONTENT_EMPTY : CONTENT_OTHER;
}

enum content source_content(struct source source)
{
    struct problem ignored = {0};
    struct input *input = input_open(source, MAX_FILE_BYTES, &ignored);
    enum content content = input_content(input);
    input_close(input);
    return content;
}

static bool has_samples(const struct reading *reading)
{
    for (size_t r = 0; r < reading->run_count; r++)
        if (run_rows(reading->runs[r]))
            return true;
    return false;
}

bool reading_from_input(struct reading *reading, struct input *input, const struct format *format,
                        size_t *bytes_left)
{
    reading->input = input;
    reading->format = format = format ? format : detect(reading->name, head_of(input));
    if (!format)
        REFUSE_FILE(reading, "%s", foreign_content(head_of(input)));
    else if (!format->has_columns && reading_has_column_option(reading))
        REFUSE_FILE(reading,
                    "A %s file says itself where the work is. Leave out column (--column).",
                    format->name);
    else if (!problem_found(reading->problem))
        format->read(reading);
    *bytes_left -= input->total < *bytes_left ? input->total : *bytes_left;
    input_close(input);
    reading->input = NULL;

    reading_conclude(reading);
    if (!has_samples(reading))
        REFUSE_FILE(reading, "There are no samples in this file.");
    return !problem_found(reading->problem);
}

struct run **runs_in_format(struct reading **readings, size_t count, const struct format *format,
                            size_t *found)
{
    struct run **runs = allocate(0, sizeof(struct run *));
    *found = 0;
    for (size_t f = 0; f < count; f++)
        for (size_t r = 0; readings[f]->format == format && r < readings[f]->run_count; r++)
            if (run_rows(readings[f]->runs[r])) {
                runs = reallocate(runs, *found + 1, sizeof(struct run *));
                runs[(*found)++] = readings[f]->runs[r];
            }
    return runs;
}

static int by_name(const void *a, const void *b)
{
    const struct reading *first = *(struct reading *const *)a,
                         *second = *(struct reading *const *)b;
    int order = paths_compare(first->name, second->name);
    return order ? order : (first > second) - (first < second);
}

void readings_join(struct reading *readings, size_t count)
{
    struct reading **sorted = allocate(count, sizeof(struct reading *));
    for (size_t f = 0; f < count; f++)
        sorted[f] = &readings[f];
    qsort(sorted, count, sizeof(struct reading *), by_name);
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (count && formats[i]->join && !problem_found(readings->problem))
            formats[i]->join(sorted, count);
    for (size_t f = 0; f < count; f++)
        reading_drop_empty_runs(&readings[f]);
    free(sorted);
}
