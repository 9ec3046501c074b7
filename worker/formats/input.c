#include "worker/formats/input.h"

#include "common/job/work_spec.h"
#include "common/memory.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

/* Reads grow from the first size to the second, which is parsed while still in the cache. */
enum { FIRST_READ_BYTES = 4 << 10, READ_BYTES = 128 << 10 };

bool refuse_file(struct problem *problem, const char *name, size_t line, const char *format, ...)
{
    enum { LONGEST_NAME = 120 };
    char cause[sizeof problem->detail];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    size_t cut = strlen(name) > LONGEST_NAME ? strlen(name) - LONGEST_NAME : 0;
    const char *dots = cut ? "..." : "";
    return line ? problem_set(problem, "", "%s%s, line %zu: %s", dots, name + cut, line, cause)
                : problem_set(problem, "", "%s%s: %s", dots, name + cut, cause);
}

bool refuse_size(struct problem *problem, const char *name)
{
    return refuse_file(problem, name, 0,
                       "This passes the limit of %ld GiB a file and %ld GiB in all, packed or "
                       "unpacked. Write samples less often, and pack no trajectories with them.",
                       MAX_FILE_BYTES >> 30, MAX_BYTES_OF_ALL_FILES >> 30);
}

static struct input *input_new(struct source source, size_t most, struct problem *problem)
{
    struct input *input = allocate(1, sizeof *input);
    char *buffer = allocate(FIRST_READ_BYTES + INPUT_PADDING, 1);
    *input = (struct input){source,
                            problem,
                            .buffer = buffer,
                            .capacity = FIRST_READ_BYTES,
                            .held = {buffer, buffer},
                            .most = most};
    return input;
}

struct input *input_open(struct source source, size_t most, struct problem *problem)
{
    return input_decoded(input_unpacked(input_new(source, most, problem)));
}

struct input *input_stack(struct input *below, struct source source, void (*close)(void *state))
{
    source.name = below->source.name;
    struct input *input = input_new(source, below->most, below->problem);
    input->below = below;
    input->close = close;
    return input;
}

void input_close(struct input *input)
{
    if (input->close)
        input->close(input->source.state);
    if (input->below)
        input_close(input->below);
    free(input->buffer);
    free(input);
}

static void refill(struct input *input)
{
    size_t kept = text_size(input->held);
    if (input->held.begin != input->buffer)
        memmove(input->buffer, input->held.begin, kept);
    size_t room = input->total < FIRST_READ_BYTES ? FIRST_READ_BYTES : READ_BYTES;
    if (kept + room > input->capacity) {
        input->capacity = 2 * (kept + room);
        input->buffer = reallocate(input->buffer, input->capacity + INPUT_PADDING, 1);
    }
    size_t size =
        input->source.read(input->source.state, input->buffer + kept, room, input->problem);
    input->held = (struct text){input->buffer, input->buffer + kept + size};
    memset(input->buffer + kept + size, 0, INPUT_PADDING);
    input->has_returns = (input->has_returns && kept) || memchr(input->buffer + kept, '\r', size);
    input->line_feed = NULL;
    input->total += size;
    if (input->total > input->most)
        refuse_size(input->problem, input->source.name);
    input->ended = !size || problem_found(input->problem);
}

struct text input_peek(struct input *input, size_t wanted)
{
    while (text_size(input->held) < wanted && !input->ended)
        refill(input);
    return input->held;
}

bool input_starts_with(struct input *input, const char *bytes, size_t size)
{
    struct text head = input_peek(input, size);
    return text_size(head) >= size && !memcmp(head.begin, bytes, size);
}

struct buffer input_take_all(struct input *input, size_t most)
{
    struct buffer all = {0};
    buffer_append(&all, "", 0);
    for (struct text held; all.size <= most && text_size(held = input_peek(input, 1));) {
        buffer_append(&all, held.begin, text_size(held));
        input->held.begin = held.end;
    }
    return all;
}

/* The first CR or LF that is held, or else the end. */
static const char *find_line_end(struct input *input)
{
    struct text held = input->held;
    if (!input->line_feed || input->line_feed < held.begin) {
        const char *found = memchr(held.begin, '\n', text_size(held));
        input->line_feed = found ? found : held.end;
    }
    const char *carriage_return =
        input->has_returns ? memchr(held.begin, '\r', input->line_feed - held.begin) : NULL;
    return carriage_return ? carriage_return : input->line_feed;
}

bool refuse_long_line(struct input *input, size_t line)
{
    return refuse_file(input->problem, input->source.name, line,
                       "The line is longer than the limit of %d MiB. Write one sample a line, or "
                       "save an array as .npy.",
                       MAX_LINE_BYTES >> 20);
}

bool input_line(struct input *input, struct text *line)
{
    /* One byte past the end must be seen, to tell CR from CRLF. */
    const char *end;
    while (input->held.end - (end = find_line_end(input)) < 2 && !input->ended) {
        if (text_size(input->held) > MAX_LINE_BYTES)
            return refuse_long_line(input, input->line + 1);
        refill(input);
    }
    if (!text_size(input->held) || problem_found(input->problem))
        return false;
    *line = (struct text){input->held.begin, end};
    size_t left = input->held.end - end;
    input->held.begin = end + (left > 0) + (left > 1 && end[0] == '\r' && end[1] == '\n');
    input->unterminated = !left;
    input->line++;
    return true;
}
