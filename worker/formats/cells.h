/* The cells in a line of a text table. The delimiter is ' ' for any run of blanks, and 0 for a
 * single column; '|' stands for the bars of drawn boxes too. */
#pragma once

#include "worker/formats/reading.h"

/* What spreadsheets and scripts write in place of a number. */
bool cell_is_missing_mark(struct text cell);

/* True for a blank line or a comment. */
bool line_is_skipped(struct text line);

/* True for a line that only draws, such as "-----  -----" or "|---|:--:|". */
bool line_is_rule(struct text line);

/* Whether a rule has corners or bars, as those have that stand between all rows of a grid. */
bool rule_is_of_grid(struct text rule);

/* Without the bars at both ends that Markdown and drawn boxes have. */
struct text line_without_frame(struct text line);

/* Takes a cell from the front, without its quotes and outer blanks. False when nothing is left. */
bool line_take_cell(struct text *rest, char delimiter, struct text *cell);

/* Splits a line into cells, and leaves off its frame and the empty ones at its end. `cells` has
 * room for MAX_COLUMNS + 1, and that count means too many. */
size_t line_cells(struct text line, char delimiter, struct text *cells);
