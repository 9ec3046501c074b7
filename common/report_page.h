/* The dashboard's view of a result, as one HTML file that needs no network. */
#pragma once

#include "common/buffer.h"

#include <jansson.h>

/* `plots` may be NULL. The result's `job`, if it has one, says what was computed. */
void report_page_append(struct buffer *out, const json_t *result, const json_t *plots);
