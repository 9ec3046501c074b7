/* Writing CSV that a spreadsheet reads as it was meant. */
#pragma once

#include "common/buffer.h"

#include <jansson.h>

/* The control characters that a cell may hold. All others are spelled out, as in \u001b. */
#define CSV_CONTROLS "\t\n"

/* Text that a spreadsheet would take for a formula gets an apostrophe. NULL is an empty cell. */
void csv_write_text(struct buffer *out, const char *text);

/* An object or array is written as JSON. NULL and null are empty cells. */
void csv_write_value(struct buffer *out, const json_t *value);

/* A cell for each of the NULL-terminated keys: its heading, or the object's value for it. */
void csv_write_keys(struct buffer *out, const char *prefix, const char *const *keys);
void csv_write_members(struct buffer *out, const json_t *object, const char *const *keys);

/* Each cell ends in a comma, and this replaces the last. */
void csv_end_line(struct buffer *out);
