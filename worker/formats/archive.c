#include "worker/formats/archive.h"

#include "common/job/work_spec.h"
#include "common/memory.h"
#include "worker/formats/names.h"

#include <archive.h>
#include <archive_entry.h>
#include <stdlib.h>

/* Old headers have no "ustar", but all have a sum of their bytes, with its own field as blanks. */
static bool is_tar(struct text head)
{
    enum { SUM = 148, SUM_SIZE = 8 };
    if (text_size(head) < ARCHIVE_HEAD_BYTES || !memchr(head.begin, '\0', ARCHIVE_HEAD_BYTES))
        return false;
    char stated[SUM_SIZE + 1] = {0};
    memcpy(stated, head.begin + SUM, SUM_SIZE);
    long sum = 0;
    for (int i = 0; i < ARCHIVE_HEAD_BYTES; i++)
        sum += i >= SUM && i < SUM + SUM_SIZE ? ' ' : (unsigned char)head.begin[i];
    return sum == strtol(stated, NULL, 8);
}

static bool is_zip(struct text head)
{
    return text_size(head) >= 4 && !memcmp(head.begin, "PK\x03\x04", 4);
}

/* The first member's name stands at a fixed place. */
static struct text first_in_zip(struct text head)
{
    enum { NAME_SIZE = 26, NAME = 30 };
    size_t end =
        text_size(head) < NAME ? SIZE_MAX : (size_t)NAME + (unsigned char)head.begin[NAME_SIZE];
    return is_zip(head) && end <= text_size(head)
               ? (struct text){head.begin + NAME, head.begin + end}
               : text_of("");
}

bool is_zip_of_arrays(struct text head)
{
    return text_ends(first_in_zip(head), ".npy");
}

static bool is_workbook(struct text first)
{
    static const char *const starts[] = {"[Content_Types].xml", "_rels/", "docProps/", "xl/",
                                         "mimetype"};
    for (size_t i = 0; i < COUNT_OF(starts); i++)
        if (text_starts(first, starts[i]))
            return true;
    return false;
}

bool is_archive(const char *name, struct text head)
{
    if (!is_zip(head))
        return is_tar(head);
    return is_zip_of_arrays(head) ? path_has_suffix(name, ".zip")
                                  : !is_workbook(first_in_zip(head));
}

static bool refuse_damage(const struct archive_reader *reader, struct problem *problem)
{
    const char *cause = archive_error_string(reader->archive);
    return refuse_file(
        problem, reader->input->source.name, 0,
        "The archive is cut off, damaged or encrypted (%.100s). Pack or copy it again.",
        cause ? cause : "it has no end");
}

static la_ssize_t give_bytes(struct archive *archive, void *state, const void **bytes)
{
    (void)archive;
    struct input *input = state;
    struct text held = input_peek(input, 1);
    *bytes = held.begin;
    input->held.begin = held.end;
    return (la_ssize_t)text_size(held);
}

void archive_rewind(struct archive_reader *reader)
{
    archive_read_free(reader->archive);
    reader->archive = archive_read_new();
    archive_read_support_format_zip_seekable(reader->archive);
    if (archive_read_open_memory(reader->archive, reader->whole.data, reader->whole.size))
        refuse_damage(reader, reader->input->problem);
}

void archive_open(struct archive_reader *reader, struct input *input)
{
    *reader = (struct archive_reader){.input = input,
                                      .is_zip = is_zip(input_peek(input, 4)),
                                      .utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", 0)};
    if (reader->is_zip) {
        reader->whole = input_take_all(input, MAX_FILE_BYTES);
        archive_rewind(reader);
        return;
    }
    reader->archive = archive_read_new();
    archive_read_support_format_tar(reader->archive);
    archive_read_set_options(reader->archive, "tar:read_concatenated_archives");
    if (archive_read_open(reader->archive, input, NULL, give_bytes, NULL))
        refuse_damage(reader, input->problem);
}

void archive_close(struct archive_reader *reader)
{
    archive_read_free(reader->archive);
    buffer_free(&reader->whole);
    if (reader->utf8)
        freelocale(reader->utf8);
}

/* libarchive converts a name to the locale's encoding, and drops one that does not fit. */
static int read_header(struct archive_reader *reader, struct archive_entry **entry)
{
    locale_t before = uselocale(reader->utf8);
    int status = archive_read_next_header(reader->archive, entry);
    reader->member =
        status == ARCHIVE_OK || status == ARCHIVE_WARN ? archive_entry_pathname(*entry) : NULL;
    uselocale(before);
    return status;
}

bool archive_next(struct archive_reader *reader)
{
    struct problem *problem = reader->input->problem;
    for (struct archive_entry *entry; !problem_found(problem);) {
        int status = read_header(reader, &entry);
        /* A tar ends with blocks of zeros, which are read in looking for another header. */
        if (status == ARCHIVE_EOF &&
            (reader->is_zip || archive_filter_bytes(reader->archive, 0) >
                                   archive_read_header_position(reader->archive)))
            return false;
        if (!reader->member)
            return refuse_damage(reader, problem);
        if (archive_entry_filetype(entry) != AE_IFDIR)
            return true;
    }
    return false;
}

size_t archive_read_member(void *state, char *bytes, size_t room, struct problem *problem)
{
    struct archive_reader *reader = state;
    la_ssize_t size = archive_read_data(reader->archive, bytes, room);
    if (size < 0)
        return refuse_damage(reader, problem);
    const struct input *stored = reader->input;
    while (stored->below)
        stored = stored->below;
    reader->unpacked += size;
    if (reader->unpacked > most_unpacked(stored->total))
        return refuse_swelling(problem, stored->source.name);
    return reader->unpacked > reader->input->most ? refuse_size(problem, stored->source.name)
                                                  : (size_t)size;
}
