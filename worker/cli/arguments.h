/* A command's arguments, read by the same table that gives its help. */
#pragma once

#include "worker/cli/output.h"

struct given_option {
    const char *name;
    const char *value; /* "" for a switch */
};

struct arguments {
    struct given_option *options; /* ends with an empty entry */
    int option_count;
    char **operands;
    int count;
    char **minus; /* the value of --minus, and the operands from there up to any "--" */
    int minus_count;
    struct output output;
};

/* The last value given, or NULL. */
const char *argument(const struct arguments *arguments, const char *name);

/* The value of an environment variable; NULL if it is unset or empty. */
const char *variable(const char *name);
const char *argument_or_variable(const struct arguments *arguments, const char *name,
                                 const char *variable_name);

/* Leaves `value` alone if the option is absent, and complains of one out of range. */
bool argument_integer(const struct arguments *arguments, const char *name, long least, long most,
                      long *value);

/* A value as it would stand in a job: a number if it is one, and otherwise text. */
json_t *argument_to_json(const char *value);

/* Reads the arguments of the command argv[0], or complains. Either way they must be freed. */
bool arguments_read(struct arguments *arguments, int argc, char **argv);
void arguments_free(struct arguments *arguments);

/* Returns what `run` does with them, if they are sound. */
int with_arguments(int argc, char **argv, int (*run)(const struct arguments *));
