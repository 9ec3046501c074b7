/* The result of a fit over temperature, for people and for spreadsheets. */
#pragma once

#include "common/buffer.h"

#include <jansson.h>
#include <stdio.h>

void print_thermodynamics(FILE *out, const json_t *result);
void print_critical_point(FILE *out, const json_t *result);

/* One line, with every figure of the answer. */
void write_fit_csv(struct buffer *out, const json_t *result);
