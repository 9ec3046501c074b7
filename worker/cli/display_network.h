/* A network's result, for people and for spreadsheets. */
#pragma once

#include "common/buffer.h"

#include <jansson.h>
#include <stdio.h>

void print_network(FILE *out, const json_t *result);

/* A line for each ligand. */
void write_network_csv(struct buffer *out, const json_t *result);
