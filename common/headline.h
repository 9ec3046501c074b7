/* What a job's record, or its row in a table, repeats from its latest result. */
#pragma once

#include <jansson.h>
#include <stdbool.h>

/* The figures that every kind of job has. NULL-terminated. */
extern const char *const headline_keys[];

/* The members of a result's `physical`. NULL-terminated. */
extern const char *const molar_unit_keys[];

/* Then delta_f is no difference between two states, and there are no work values. */
bool is_about_whole_phases(const json_t *job);

/* The answer, where that is not delta_f: the pressure or temperature that a coexistence job finds.
 * It is {"quantity", "value", "error", "unit"}, as in schema/record.schema.json, or else NULL. */
json_t *headline_found(const json_t *result);
