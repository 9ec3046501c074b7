/* A profile's result, for people and for spreadsheets. */
#pragma once

#include "common/buffer.h"

#include <jansson.h>
#include <stdio.h>

void print_umbrella_profile(FILE *out, const json_t *result);

/* A line for each bin. */
void write_profile_csv(struct buffer *out, const json_t *result);
