/* grompp's preprocessor: #include, #define, #undef, #ifdef, #ifndef, #else and #endif, macros,
 * continued lines and comments. */
#pragma once

#include "worker/formats/topology/line.h"

constexpr size_t MAX_TOPOLOGY_BYTES = 64 << 20; /* with its includes, and macros expanded */
constexpr int MAX_INCLUDES = 1000;
constexpr int MAX_NESTING = 32; /* of includes, of conditions, and of macros */

/* What an .mdp file's `define` and `include` would give. */
struct preprocessing {
    const char *const *defines; /* NAME or NAME=VALUE, and then nullptr; or none */

    /* Gives the file that `line` includes, which must last until the reading ends, or refuses that
     * line. The readers themselves open nothing: without this, every #include is refused. */
    bool (*include)(void *state, const char *name, const struct line *line,
                    struct text_file *found);
    void *state;
};

struct preprocessor;

struct preprocessor *preprocessor_open(struct text_file file, const struct preprocessing *options,
                                       struct remarks *remarks);
void preprocessor_close(struct preprocessor *preprocessor);

/* The next line that holds anything, valid until the next call. False at the end, or a problem. */
bool preprocessor_next(struct preprocessor *preprocessor, struct line *line);

bool preprocessor_defines(const struct preprocessor *preprocessor, const char *name);
