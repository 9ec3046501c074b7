/* The characters in users' text that could steer a terminal. */
#pragma once

#include "common/buffer.h"

/* The size of the character that starts the text, if it is one of those; else 0. */
size_t control_size(const char *text);

/* Appends the text with each of them spelled as in JSON, \u001b, unless it is among `kept`. */
void append_with_escapes(struct buffer *out, const char *text, const char *kept);
