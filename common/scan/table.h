/* A scan as one table, as schema/scan.schema.json has it. */
#pragma once

#include "common/buffer.h"
#include "common/headline.h"

#include <jansson.h>
#include <stdbool.h>

/* A row without a name or figures. Steals `values`. */
json_t *scan_row(long id, const char *state, json_t *values);

/* The statistics of the rows that differ only in their seed; null if that is not varied. They are
 * also in each molar unit that the rows have among their `figures`. */
json_t *scan_repeats(json_t *vary, const json_t *rows);

/* The result's further figures, as an object from a dotted path such as "states.0.density" to
 * {"value", "error"}. `wanted` is "all", or paths or their starts with commas between. */
json_t *scan_figures(json_t *result, const char *wanted);

/* delta_f alone says little of whole phases, so their tables have these figures unasked. */
extern const char figures_of_whole_phases[];

/* The paths that any row has among its `figures`, as the keys of a new object. */
json_t *scan_figure_names(const json_t *rows);

/* One line a job. Text that a spreadsheet would take for a formula gets an apostrophe. */
void scan_table_write_csv(struct buffer *out, json_t *table);
