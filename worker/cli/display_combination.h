/* The results of combinations, for people and for spreadsheets. */
#pragma once

#include "common/buffer.h"

#include <jansson.h>
#include <stdio.h>

/* All but the warnings. False if the result is of no combination. */
bool print_combination(FILE *out, const json_t *result);

/* False, and nothing is written, if the result is one line of a table like any other. */
bool write_combination_csv(struct buffer *out, const json_t *result);
