/* A line of a topology or of coordinates, which knows where it stands, and its fields. */
#pragma once

#include "worker/formats/text.h"
#include "worker/model/topology.h"

#include <jansson.h>

/* A file's content in memory. The name is for messages. */
struct text_file {
    const char *name;
    struct text text;
};

/* What a reader has to say of its input. */
struct remarks {
    struct problem problem;
    json_t *warnings; /* an array of {"code", "message"} */
};

struct line {
    const char *file;
    size_t number; /* 0 stands for the whole file */
    struct text rest;
    struct remarks *remarks;
};

/* Moves on to the next line of `text`, and takes it from there. */
bool line_advance(struct line *line, struct text *text);

/* Both name the file and line. The first returns false; the second keeps a few of each code. */
[[gnu::format(printf, 2, 3)]] bool refuse_line(const struct line *line, const char *format, ...);
[[gnu::format(printf, 3, 4)]] void warn_of_line(const struct line *line, const char *code,
                                                const char *format, ...);

static inline bool line_has_more(const struct line *line)
{
    return text_size(text_trimmed(line->rest)) > 0;
}

/* The next word, which stays on the line; empty at its end. */
struct text line_peek(const struct line *line);

/* A number of sane size. */
bool is_number(struct text word, double *value);

/* These read a field of the line, or refuse the line. `what` is as in "the atom's mass". */
[[nodiscard]] bool expect_number(const struct line *line, struct text field, const char *what,
                                 double *value);
[[nodiscard]] bool expect_integer(const struct line *line, struct text field, const char *what,
                                  int least, int most, int *value);

/* The same for the next word, which they take. */
[[nodiscard]] bool take_word(struct line *line, const char *what, struct text *word);
[[nodiscard]] bool take_number(struct line *line, const char *what, double *value);
[[nodiscard]] bool take_integer(struct line *line, const char *what, int least, int most,
                                int *value);

/* The next `width` columns, or as many as there are, without blanks at their ends. */
struct text take_columns(struct line *line, size_t width);

struct label label_of(struct text text);

/* A JSON object as a hash table from names, in any encoding, to places in an array; -1 is none. */
long name_find(const json_t *table, struct text name);
void name_enter(json_t *table, struct text name, size_t place);
