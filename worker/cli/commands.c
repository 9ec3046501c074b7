#include "worker/cli/commands.h"

#include "common/json.h"
#include "common/json_text.h"
#include "worker/cli/text.h"

#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_JSON_BYTES = 256 << 20 };

int complain(int status, const char *format, ...)
{
    char message[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    fputs("deltaf: ", stderr);
    print_safely(stderr, message, strlen(message));
    fputc('\n', stderr);
    return status;
}

int complain_of_input(const char *path, const struct problem *problem)
{
    return complain(EXIT_BAD_INPUT, "%s: %s%s%s", strcmp(path, "-") ? path : "standard input",
                    problem->pointer, *problem->pointer ? ": " : "", problem->detail);
}

bool read_plain_text(const char *path, struct buffer *text, struct problem *problem)
{
    bool is_named = strcmp(path, "-") != 0;
    FILE *file = is_named ? fopen(path, "rb") : stdin;
    while (file && !feof(file) && !ferror(file) && text->size <= MOST_JSON_BYTES) {
        char bytes[1 << 16];
        buffer_append(text, bytes, fread(bytes, 1, sizeof bytes, file));
    }
    if (!file || ferror(file))
        problem_set(problem, "", "%s.", strerror(errno));
    else if (text->size > MOST_JSON_BYTES)
        problem_set(problem, "", "The file is larger than the limit of %d MB.",
                    MOST_JSON_BYTES >> 20);
    if (file && is_named)
        fclose(file);
    struct buffer copy = {0};
    json_plain_text(text->data, text->size, &copy);
    if (copy.data) {
        buffer_free(text);
        *text = copy;
    }
    return !problem_found(problem);
}

json_t *read_json_file(const char *path, struct problem *problem)
{
    struct buffer text = {0};
    json_t *document = read_plain_text(path, &text, problem)
                           ? json_parse_document(text.data, text.size, problem)
                           : NULL;
    buffer_free(&text);
    return document;
}
