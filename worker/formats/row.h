/* The inner loop of reading: an engine's row, as words and as numbers. The line must come from
 * input_line, after which INPUT_PADDING bytes can be read. */
#pragma once

#include "worker/formats/text.h"

/* Finds the blank-separated words, up to `most`, and returns their number; `most` + 1 for more. */
size_t row_words(struct text line, struct text *words, size_t most);

/* As text_number with a decimal point, for one of those words. */
bool row_number(struct text word, double *value);

/* The most common count of numbers, up to `most`, in the first lines that hold nothing else; or 0.
 * This one takes the start of a file. */
size_t row_usual_width(struct text head, size_t most);
