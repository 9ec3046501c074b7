/* The commands and their options. The help, the parser and bash's completion all follow this. */
#pragma once

#include <stdio.h>

struct option_spec {
    const char *name;
    const char *value; /* its placeholder, in brackets if it may be left out; NULL for a switch */
    const char *help;
};

struct command {
    const char *name;
    const char *operands;
    int (*run)(int argc, char **argv);
    const char *summary;
    const char *description;
    const struct option_spec *groups[10]; /* this list and each group end with an empty entry */
};

/* Each is the field of a work job's `system` that has its name. */
extern const struct option_spec work_options[], network_options[], profile_options[];

/* NULL if there is none of this name. */
const struct command *command_named(const char *name);

/* The command that was probably meant, or NULL. */
const char *command_suggest(const char *name);

void print_overview(FILE *out);
void print_help(FILE *out, const struct command *command);
void print_all_help(FILE *out);
