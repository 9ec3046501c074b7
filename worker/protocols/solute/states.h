/* An entry of a result's `states`: the fluid itself, in the job's units. */
#pragma once

#include "worker/measure/ensemble.h"

json_t *state_to_json(const struct ensemble *ensemble, int number, const struct system_spec *spec);
