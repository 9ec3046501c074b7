#include "worker/formats/topology/preprocessor.h"

#include "common/memory.h"

#include <ctype.h>
#include <stdlib.h>

struct open_file {
    struct text unread;
    struct line line;
    int conditions; /* so many #ifdef are open, */
    int holding;    /* and so many of the outermost hold */
    size_t condition_line[MAX_NESTING];
};

struct preprocessor {
    struct preprocessing options;
    struct open_file files[MAX_NESTING + 1];
    int depth, includes;
    size_t bytes;

    json_t *macro_names;
    struct text *macros; /* their values, in the order of definition */
    size_t macro_count;

    struct buffer joined;
};

static void define(struct preprocessor *preprocessor, struct text name, struct text value)
{
    long known = name_find(preprocessor->macro_names, name);
    if (known >= 0) {
        preprocessor->macros[known] = value;
        return;
    }
    name_enter(preprocessor->macro_names, name, preprocessor->macro_count);
    APPEND(preprocessor->macros, preprocessor->macro_count, value);
}

bool preprocessor_defines(const struct preprocessor *preprocessor, const char *name)
{
    return name_find(preprocessor->macro_names, text_of(name)) >= 0;
}

static void push_file(struct preprocessor *preprocessor, struct text_file file,
                      struct remarks *remarks)
{
    preprocessor->files[preprocessor->depth++] =
        (struct open_file){.unread = file.text, .line = {.file = file.name, .remarks = remarks}};
}

struct preprocessor *preprocessor_open(struct text_file file, const struct preprocessing *options,
                                       struct remarks *remarks)
{
    struct preprocessor *preprocessor = allocate(1, sizeof *preprocessor);
    preprocessor->options = *options;
    preprocessor->bytes = text_size(file.text);
    preprocessor->macro_names = json_object();
    for (const char *const *given = options->defines; given && *given; given++) {
        struct text name = text_before(text_of(*given), '=');
        define(preprocessor, name, text_of(name.end + (*name.end == '=')));
    }
    push_file(preprocessor, file, remarks);
    return preprocessor;
}

void preprocessor_close(struct preprocessor *preprocessor)
{
    json_decref(preprocessor->macro_names);
    free(preprocessor->macros);
    buffer_free(&preprocessor->joined);
    free(preprocessor);
}

static bool count_bytes(struct preprocessor *preprocessor, const struct line *line, size_t size)
{
    preprocessor->bytes += size;
    return preprocessor->bytes <= MAX_TOPOLOGY_BYTES ||
           refuse_line(line,
                       "With its includes and macros, the topology passes the limit of %zu MiB.",
                       MAX_TOPOLOGY_BYTES >> 20);
}

static bool include(struct preprocessor *preprocessor, const struct line *line)
{
    struct text rest = text_trimmed(line->rest);
    bool opens = text_starts(rest, "\"") || text_starts(rest, "<");
    struct text name = {rest.begin + opens, rest.end};
    name = text_before(text_before(name, '"'), '>');
    if (!opens || name.end == rest.end || !text_size(name))
        return refuse_line(line, "#include needs a file's name in quotes.");
    if (preprocessor->depth > MAX_NESTING)
        return refuse_line(line,
                           "Includes nest deeper than the limit of %d. Does a file include "
                           "itself?",
                           MAX_NESTING);
    if (++preprocessor->includes > MAX_INCLUDES)
        return refuse_line(line, "There are more than the limit of %d includes.", MAX_INCLUDES);
    if (!preprocessor->options.include)
        return refuse_line(line, "The included file \"%.*s\" was not given.", QUOTED(name));
    char *string = format_text("%.*s", (int)text_size(name), name.begin);
    struct text_file file;
    bool found = preprocessor->options.include(preprocessor->options.state, string, line, &file);
    free(string);
    if (!found || !count_bytes(preprocessor, line, text_size(file.text)))
        return false;
    push_file(preprocessor, file, line->remarks);
    return true;
}

static bool open_condition(struct preprocessor *preprocessor, struct open_file *file, bool wanted)
{
    struct line *line = &file->line;
    if (file->conditions == MAX_NESTING)
        return refuse_line(line, "Conditions nest deeper than the limit of %d.", MAX_NESTING);
    file->condition_line[file->conditions] = line->number;
    if (file->holding < file->conditions++)
        return true;
    struct text name;
    if (!take_word(line, "a macro's name", &name))
        return false;
    name = text_before(name, ';');
    bool defined = name_find(preprocessor->macro_names, name) >= 0;
    if (defined && (line_has_more(line) || name.end < line->rest.begin))
        return refuse_line(line,
                           "grompp would take the rest of this line for a part of the name "
                           "%.*s, and that for undefined. Move it to a line of its own.",
                           QUOTED(name));
    file->holding += defined == wanted;
    return true;
}

/* #else, or #endif. */
static bool end_branch(struct open_file *file, bool is_last)
{
    if (!file->conditions)
        return refuse_line(&file->line, "There is no #ifdef for this line in its file.");
    if (file->holding == file->conditions)
        file->holding--;
    else if (!is_last && file->holding == file->conditions - 1)
        file->holding++;
    file->conditions -= is_last;
    return true;
}

/* The line's # has been taken. */
static bool obey(struct preprocessor *preprocessor, struct open_file *file)
{
    struct line *line = &file->line;
    struct text directive, name;
    text_take_word(&line->rest, &directive);
    if (text_is(directive, "ifdef") || text_is(directive, "ifndef"))
        return open_condition(preprocessor, file, text_is(directive, "ifdef"));
    if (text_is(directive, "else") || text_is(directive, "endif"))
        return end_branch(file, text_is(directive, "endif"));
    if (file->holding < file->conditions)
        return true;
    if (text_is(directive, "include"))
        return include(preprocessor, line);
    if (!text_is(directive, "define") && !text_is(directive, "undef"))
        return refuse_line(line, "GROMACS has no #%.*s. A comment starts with a semicolon.",
                           QUOTED(directive));
    if (!take_word(line, "a macro's name", &name))
        return false;
    if (text_is(directive, "define"))
        define(preprocessor, name, text_trimmed(line->rest));
    else
        json_object_deln(preprocessor->macro_names, name.begin, text_size(name));
    return true;
}

/* The next line that is no directive, and that no condition hides. */
static const struct line *next_active_line(struct preprocessor *preprocessor)
{
    while (preprocessor->depth) {
        struct open_file *file = &preprocessor->files[preprocessor->depth - 1];
        struct line *line = &file->line;
        if (!line_advance(line, &file->unread)) {
            preprocessor->depth--;
            if (!file->conditions)
                continue;
            line->number = file->condition_line[file->conditions - 1];
            refuse_line(line, "This condition has no #endif.");
            break;
        }
        line->rest = text_trimmed(line->rest);
        if (text_starts(line->rest, "#")) {
            line->rest.begin++;
            if (!obey(preprocessor, file))
                break;
        } else if (file->holding == file->conditions) {
            return line;
        }
    }
    return nullptr;
}

static bool is_in_word(char c)
{
    return isalnum((unsigned char)c) || c == '_';
}

/* grompp replaces one macro after the other, so a value can use only those defined after it. */
static bool expand(struct preprocessor *preprocessor, const struct line *line, struct text text,
                   long first_macro, int depth)
{
    if (depth > MAX_NESTING)
        return refuse_line(line, "Macros nest deeper than the limit of %d.", MAX_NESTING);
    for (struct text piece = {text.begin, text.begin}; piece.end < text.end;) {
        piece.begin = piece.end;
        while (piece.end < text.end && is_in_word(*piece.end) == is_in_word(*piece.begin))
            piece.end++;
        long macro = name_find(preprocessor->macro_names, piece);
        size_t size = macro >= first_macro ? text_size(preprocessor->macros[macro]) : 0;
        if (!size)
            buffer_append(&preprocessor->joined, piece.begin, text_size(piece));
        else if (!count_bytes(preprocessor, line, size) ||
                 !expand(preprocessor, line, preprocessor->macros[macro], macro + 1, depth + 1))
            return false;
    }
    return true;
}

/* Joins a line with those that a backslash adds to it. As in grompp, also one in a comment does. */
static bool join_lines(struct preprocessor *preprocessor, struct line *first)
{
    preprocessor->joined.size = 0;
    const struct line *line = next_active_line(preprocessor);
    if (!line)
        return false;
    *first = *line;
    for (bool in_comment = false; line; line = next_active_line(preprocessor)) {
        struct text text = line->rest;
        bool goes_on = text_ends(text, "\\");
        text.end -= goes_on;
        if (in_comment && text_size(text_before(text, ';')))
            warn_of_line(line, "continued_comment",
                         "This line does not count, here or in GROMACS, because the comment "
                         "before it ends with a backslash.");
        in_comment |= text_before(text, ';').end < text.end;
        if (!expand(preprocessor, line, text, 0, 0))
            return false;
        buffer_append(&preprocessor->joined, " ", 1);
        if (!goes_on)
            break;
    }
    return !problem_found(&first->remarks->problem);
}

bool preprocessor_next(struct preprocessor *preprocessor, struct line *line)
{
    while (join_lines(preprocessor, line)) {
        const struct buffer *joined = &preprocessor->joined;
        line->rest = text_trimmed(
            text_before((struct text){joined->data, joined->data + joined->size}, ';'));
        if (text_size(line->rest))
            return true;
    }
    return false;
}
