/* Reading and writing the `units` and `system` fields of a job. */
#pragma once

#include "common/job/system_spec.h"

void system_spec_read(struct system_spec *system, const struct fields *job);
json_t *system_spec_to_json(const struct system_spec *system);
void system_spec_free(struct system_spec *system);

/* The field that gives what is at the origin in a state; NULL if there is none. */
const char *system_spec_end_key(const struct system_spec *system, int state);
