/* The parts of a summary that only work jobs have. They print nothing for a simulation. */
#pragma once

#include <jansson.h>
#include <stdio.h>

/* Lines of the headline: the states that it joins, and TI. */
void print_end_states(FILE *out, const json_t *result);

/* Tables: the steps by each estimator, the components, the repeats, and how each file was read. */
void print_files(FILE *out, const json_t *result);

/* The result of one leg in short: its ends, its files, its sub-legs and its repeats. */
void print_leg(FILE *out, const json_t *result);
