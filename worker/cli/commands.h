/* The commands of `deltaf`. Each takes its own name as argv[0], and returns the exit status. */
#pragma once

#include "common/buffer.h"
#include "common/problem.h"

#include <jansson.h>

#define DEFAULT_URL "http://127.0.0.1:8750"

enum { EXIT_BAD_INPUT = 2 };

int command_run(int argc, char **argv);
int command_resume(int argc, char **argv);
int command_validate(int argc, char **argv);
int command_substances(int argc, char **argv);
int command_energy(int argc, char **argv);
int command_analyze(int argc, char **argv);
int command_network(int argc, char **argv);
int command_profile(int argc, char **argv);
int command_fit(int argc, char **argv);
int command_show(int argc, char **argv);
int command_submit(int argc, char **argv);
int command_list(int argc, char **argv);
int command_result(int argc, char **argv);
int command_cancel(int argc, char **argv);
int command_worker(int argc, char **argv);

/* Prints "deltaf: ..." on standard error, and returns `status`. */
int complain(int status, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Says what is wrong with the input from `path`, and returns EXIT_BAD_INPUT. */
int complain_of_input(const char *path, const struct problem *problem);

/* Reads a file of JSON's size, or standard input for "-", as json_plain_text gives it. */
bool read_plain_text(const char *path, struct buffer *text, struct problem *problem);

/* The same, parsed. NULL, with the problem set, if it cannot. */
json_t *read_json_file(const char *path, struct problem *problem);
