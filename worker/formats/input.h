/* A file's bytes as a stream, so that no file has to fit in memory. Inputs stack: the stored bytes,
 * then perhaps an unpacker, then perhaps a decoder of UTF-16. One that fails sets the problem and
 * ends, so a reader must look at the problem before it trusts the end. */
#pragma once

#include "common/buffer.h"
#include "common/problem.h"

#include <stddef.h>

enum { MAX_LINE_BYTES = 1 << 20 };

/* So many bytes can be read past what is held. */
enum { INPUT_PADDING = 64 };

/* Where a file's bytes come from. `read` returns 0 at the end, or with the problem set. */
struct source {
    const char *name;
    size_t (*read)(void *state, char *bytes, size_t room, struct problem *problem);
    void *state;
    void (*rewind)(void *state); /* NULL for one that can be read only once */
};

struct text {
    const char *begin, *end;
};

static inline size_t text_size(struct text text)
{
    return text.end - text.begin;
}

struct input {
    struct source source;
    struct problem *problem;
    void (*close)(void *state);
    struct input *below;

    char *buffer;
    size_t capacity;
    struct text held; /* read from the source, and not yet taken */
    size_t total;     /* bytes read from the source */
    size_t most;
    bool ended;

    const char *line_feed; /* where the last search for one stopped; NULL after a refill */
    bool has_returns;      /* a CR may be held */
    size_t line;           /* the number of the line last taken */
    bool unterminated;     /* that line had no line end */
};

/* The source's content, unpacked and in an encoding that extends ASCII, without a byte-order mark.
 * More than `most` bytes are refused. */
struct input *input_open(struct source source, size_t most, struct problem *problem);
void input_close(struct input *input);

/* An input that draws on `below`, and owns it. */
struct input *input_stack(struct input *below, struct source source, void (*close)(void *state));

/* All that is held, which is at least `wanted` bytes unless the input ends.
 * Take bytes by moving held.begin. */
struct text input_peek(struct input *input, size_t wanted);
bool input_starts_with(struct input *input, const char *bytes, size_t size);

/* Takes all that is left, or just over `most` bytes of it. The caller frees them. */
struct buffer input_take_all(struct input *input, size_t most);

/* The next line without its LF, CRLF or CR, valid until the next call. */
bool input_line(struct input *input, struct text *line);
bool refuse_long_line(struct input *input, size_t line);

/* Sets the problem to "NAME, line N: ...", or to "NAME: ..." for line 0. Returns false. */
bool refuse_file(struct problem *problem, const char *name, size_t line, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

bool refuse_size(struct problem *problem, const char *name);

/* The bytes to which so many packed ones may swell, and the refusal of more. */
size_t most_unpacked(size_t packed);
bool refuse_swelling(struct problem *problem, const char *name);

/* These two return `input` itself if there is nothing to do. */
struct input *input_unpacked(struct input *input);
struct input *input_decoded(struct input *input);
