#include "worker/formats/members.h"

#include "common/memory.h"
#include "worker/formats/archive.h"
#include "worker/formats/names.h"

#include <stdlib.h>

static size_t read_held(void *state, char *bytes, size_t room, struct problem *problem)
{
    (void)problem;
    struct held_bytes *held = state;
    size_t size = held->bytes.size - held->taken < room ? held->bytes.size - held->taken : room;
    if (size)
        memcpy(bytes, held->bytes.data + held->taken, size);
    held->taken += size;
    return size;
}

/* Keeps what is looked at, as an archive cannot go back. */
struct recorder {
    struct archive_reader *reader;
    struct buffer *bytes;
};

static size_t record(void *state, char *bytes, size_t room, struct problem *problem)
{
    (void)problem;
    struct recorder *recorder = state;
    size_t size =
        archive_read_member(recorder->reader, bytes, room, recorder->reader->input->problem);
    buffer_append(recorder->bytes, bytes, size);
    return size;
}

static void add_member(struct listing *members, struct archive_reader *reader)
{
    const char *own = reader->member;
    while (*own == '/' || !strncmp(own, "./", 2))
        own++;
    struct listed *file = listing_add(
        members, format_text("%s/%.1000s", reader->input->source.name, own), CONTENT_UNWANTED);
    if (path_lies_hidden(own))
        return;
    file->held = allocate(1, sizeof *file->held);
    struct recorder recorder = {reader, &file->held->bytes};
    file->source = (struct source){file->name, read_held, file->held, NULL};
    file->content = source_content((struct source){file->name, record, &recorder, NULL});
    if (file->content <= CONTENT_OTHER)
        listed_release(file);
    for (char piece[1 << 16]; file->held && record(&recorder, piece, sizeof piece, NULL);)
        continue;
}

size_t members_list(struct listing *members, struct input *input)
{
    struct archive_reader reader;
    archive_open(&reader, input);
    while (archive_next(&reader) &&
           (members->count < MAX_LISTED_FILES ||
            refuse_file(input->problem, input->source.name, 0,
                        "The archive has more than the limit of %d files.", MAX_LISTED_FILES)))
        add_member(members, &reader);
    archive_close(&reader);
    listing_sort(members);
    return reader.unpacked > input->total ? reader.unpacked : input->total;
}
