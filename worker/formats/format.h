/* The file formats. A new one is a file that exports a descriptor, and a row in format.c. */
#pragma once

#include "worker/formats/reading.h"

/* How much of a file's start is looked at to tell its format and layout. */
enum { HEAD_BYTES = 128 << 10 };

/* What a file is to someone who gave its whole folder. Only those of the last kind that it has are
 * read, and never those of the first three. */
enum content {
    CONTENT_UNWANTED, /* hidden, a backup, or an engine's sound output of something else */
    CONTENT_EMPTY,    /* or nothing but zeros, blanks and comments */
    CONTENT_OTHER,
    CONTENT_ARCHIVE,
    CONTENT_PLAIN,
    CONTENT_ENGINE,
};

struct format {
    const char *name;
    enum content content;
    bool has_columns;   /* the job's options may choose among them */
    const char *suffix; /* of a name that tells the format where the content does not; or NULL */
    bool (*recognises)(struct text head);

    /* In a folder: whether a file that it recognises is there for its work. NULL for all. */
    bool (*holds_work)(const char *name, struct text head);

    /* Adds the file's runs to the reading, or sets its problem. */
    void (*read)(struct reading *reading);

    /* Once all of a job's files are read, settles what a file of this format cannot tell alone.
     * They come in the order of their names, and any or all may be of other formats. May be NULL.
     */
    void (*join)(struct reading **readings, size_t count);
};

extern const struct format format_alchemlyb, format_amber, format_amber_smd, format_desmond,
    format_gomc, format_gromacs, format_json, format_lammps, format_namd, format_npy, format_npz,
    format_plumed, format_pmx, format_somd, format_table, format_tinker, format_u_kn;

/* Looks at the start of the input, and leaves it to be read. */
enum content input_content(struct input *input);

/* The same for a source, whose faults only make its content another. */
enum content source_content(struct source source);

/* Reads the input in `format`, or if that is NULL in the one that its content shows, and closes it.
 * Its bytes are counted off `*bytes_left`. Free the reading even if this fails. */
bool reading_from_input(struct reading *reading, struct input *input, const struct format *format,
                        size_t *bytes_left);

/* Lets each format join its files, and drops the runs that are then empty. */
void readings_join(struct reading *readings, size_t count);

/* The runs of one format that have rows, in a list that the caller frees. */
struct run **runs_in_format(struct reading **readings, size_t count, const struct format *format,
                            size_t *found);
