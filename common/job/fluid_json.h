/* Reading and writing the fields of a job's `system` that say what is in the box. */
#pragma once

#include "common/job/fluid_spec.h"

/* Reading takes these calls in this order, all with the job's `system`. Free the spec even after a
 * problem. */
void fluid_spec_read(struct fluid_spec *fluid, const struct fields *system,
                     const struct scales *scales);
/* Returns the species of the solute under `key`: the pure fluid's own if that is absent. */
int fluid_spec_read_solute(struct fluid_spec *fluid, const struct fields *system, const char *key,
                           const struct scales *scales);
void fluid_spec_mix(struct fluid_spec *fluid, const struct fields *system,
                    const struct scales *scales);
void fluid_spec_cut(struct fluid_spec *fluid, const struct fields *system, struct cutoff_room room);

void fluid_spec_write(const struct fluid_spec *fluid, json_t *system);
void fluid_spec_write_solute(const struct fluid_spec *fluid, int species, const char *key,
                             json_t *system);
void fluid_spec_free(struct fluid_spec *fluid);
