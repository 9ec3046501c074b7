/* Figures and users' text, worded for a terminal. */
#pragma once

#include <jansson.h>
#include <stdbool.h>
#include <stdio.h>

enum { LABEL_WIDTH = 14, COLUMN = 20, PAGE_WIDTH = 96 };

struct phrase {
    char text[128];
};

struct phrase phrase_of(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Rounded to two digits of the error. Like the rest, it is "-" for a figure that is missing. */
struct phrase with_error(double value, double error);
struct phrase measured_or_exact(double value, double error);    /* without an error of 0 */
struct phrase estimate_text(const json_t *figures);             /* delta_f ± error */
struct phrase twin_text(const json_t *object, const char *key); /* KEY ± KEY_error */
struct phrase exact_or_twin_text(const json_t *object, const char *key);
struct phrase figure_text(const json_t *object, const char *key);
struct phrase count_text(const json_t *object, const char *key);
struct phrase lambda_text(const json_t *components);
struct phrase duration_text(double seconds);

/* "" if there is none. */
const char *string_at(const json_t *object, const char *key);

/* All of these print a ? in place of a control character, and of a byte that is not UTF-8. */
void print_safely(FILE *out, const char *text, size_t length);
void print_words(FILE *out, const char *text);
void print_cell(FILE *out, const char *text, int width);
void print_line(FILE *out, const char *label, const char *text, const char *unit);
void print_wrapped(FILE *out, const char *text);

/* Prints an array of arrays of strings in columns, and frees it. */
void print_columns(FILE *out, json_t *lines);
json_t *add_line(json_t *lines);
void add_cell(json_t *line, const char *text);
