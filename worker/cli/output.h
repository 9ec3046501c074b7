/* What a command gives: a summary, JSON or CSV on standard output, and perhaps a report. */
#pragma once

#include "common/buffer.h"

#include <jansson.h>
#include <stdbool.h>

struct output {
    bool json, csv;
    bool plots;          /* JSON results hold their plots */
    bool results;        /* the rows of a JSON table hold their results */
    const char *figures; /* for scan_figures, or NULL */
    const char *report;  /* a path, or NULL */
};

/* Complains of options that clash, or of a report that could not be written at the end. */
bool output_is_possible(const struct output *output);

/* The rest return the exit status. `plots` may be NULL. */
int output_findings(const struct output *output, const json_t *result, const json_t *plots);

/* A scan's table, whose rows may hold their `result`, and that its `plots`. It is changed. */
int output_table(const struct output *output, json_t *table);

int output_json(const json_t *value);
int output_csv(const struct buffer *text);

/* Fails if anything printed so far was lost. */
int output_flush(void);

/* Gives a row of a table the result and its headline figures. */
void row_set_result(json_t *row, json_t *result);
