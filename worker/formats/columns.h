/* Which columns of a table, array or JSON document hold the work. */
#pragma once

#include "worker/formats/reading.h"

struct column_head {
    char *name;  /* empty if it has none */
    bool usable; /* it holds numbers, and does not merely count the rows */
};

/* A zeroed list is empty. */
struct columns {
    struct column_head *column;
    size_t count;
    size_t usual; /* the column, from 1, in which this format has the work; 0 if there is none */
};

void columns_add(struct columns *columns, struct text name, bool usable);
void columns_free(struct columns *columns);

/* Whether the words of the line are just their names, as in a header that a restart repeats. */
bool columns_are_named(const struct columns *columns, struct text line);

struct chosen {
    size_t count;
    size_t column[DIRECTIONS];
};

/* Chooses by the job's options, or else by the names, and takes the unit from a name that has one.
 * Adds a run to the reading, with a series for each chosen column. */
bool columns_choose(struct reading *reading, const struct columns *columns, struct chosen *chosen);

bool names_time(const char *name);

/* Refuses rows that are labelled forward and reverse, which would pass for one direction. */
bool check_row_label(struct reading *reading, struct text label, bool seen[DIRECTIONS]);

/* True for the name of a force, a gradient or the like, which cannot be work. */
bool names_other_quantity(struct text name);

/* True if the values rise in equal steps, like a time or a row number. */
bool counts_rows(const double *values, size_t count);
