/* The words of the line that the dashboard shows under a job's name (describeSystem in
 * web/lib/summary.js), and all text in its tags, system and map. Their order does not
 * matter. */
#pragma once

#include "common/buffer.h"

#include <jansson.h>

/* `job` is a stored job's outline, or NULL if that is damaged. */
void description_append(struct buffer *text, json_t *job);
