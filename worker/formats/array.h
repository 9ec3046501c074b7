/* NumPy's arrays: a magic string, a version, the length of a Python dictionary that describes the
 * array, and the array. Of two axes, the shorter counts the columns. */
#pragma once

#include "worker/formats/reading.h"

struct array {
    bool big_endian, real;
    size_t item_size;
    size_t rows, columns;
    size_t stretch; /* so many items of a column lie together */

    /* Of three axes, the second counts the columns, and the other two the rows. */
    size_t depth;     /* the length of the third; 0 if there is none */
    bool interleaved; /* from row to row the first axis runs faster than the third */
};

bool is_array(struct text head);

/* Describes the array that starts there, and returns the size of its header. If that is 0, `*why`
 * says what is wrong. */
size_t array_describe(struct text head, struct array *array, const char **why);

/* Both take from the reading's input. Each column goes to its series, unless that is NULL. */
bool array_read_header(struct reading *reading, struct array *array);
bool array_read_items(struct reading *reading, const struct array *array, struct series **series);

/* The one number or string that a whole array holds, or NULL. */
json_t *array_lone_value(struct text whole);
