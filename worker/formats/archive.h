/* Archives, tar and zip, through libarchive. Nothing is ever written to disk. */
#pragma once

#include "worker/formats/input.h"

#include <locale.h>

/* So much of a file's start tells whether it is an archive. */
enum { ARCHIVE_HEAD_BYTES = 512 };

struct archive_reader {
    struct archive *archive;
    struct input *input;
    struct buffer whole; /* of a zip, whose index is at its end */
    bool is_zip;
    locale_t utf8;
    const char *member; /* the name of the one that was entered last */
    size_t unpacked;    /* bytes read from its members */
};

/* Whether a file is an archive of other files, and neither an .npz nor a workbook. */
bool is_archive(const char *name, struct text head);

/* Whether it starts as NumPy's .npz does: a zip with an array as its first member. */
bool is_zip_of_arrays(struct text head);

/* Takes from the input, which stays the caller's. Close the reader even if the problem is set. */
void archive_open(struct archive_reader *reader, struct input *input);
void archive_close(struct archive_reader *reader);

/* Goes to the next member that is no folder. False at the end, or with the problem set. A link is
 * a member without content. */
bool archive_next(struct archive_reader *reader);

/* The `read` of a source, for the member that was entered last. The members together may swell as
 * far as one packed file. */
size_t archive_read_member(void *state, char *bytes, size_t room, struct problem *problem);

/* Goes back to the start of a zip. */
void archive_rewind(struct archive_reader *reader);
