/* pymbar's matrix of reduced potentials, which an .npz file or a table may hold too. */
#pragma once

#include "worker/formats/array.h"

/* Both read it into the reading's only run, with a series for each state. The second takes the rows
 * of a table from its first line of data on. */
bool u_kn_read(struct reading *reading, const struct array *array);
void u_kn_read_text(struct reading *reading, size_t first_line, char delimiter);

/* Whether the values can be the matrix's N_k. */
bool u_kn_has_counts(const struct reading *reading, const struct values *counts);

/* Divides the matrix among a run for each state. */
void u_kn_divide(struct reading *reading, const struct values *counts);

/* What N_k must be, as the end of a sentence, which the caller frees. */
char *u_kn_describe_counts(const struct reading *reading);
