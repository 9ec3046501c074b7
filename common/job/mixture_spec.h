/* The half of fluid_json.h that is for jobs with `fluid`. */
#pragma once

#include "common/job/fluid_spec.h"

void mixture_read(struct fluid_spec *fluid, const struct fields *system,
                  const struct scales *scales);
int mixture_read_solute(struct fluid_spec *fluid, const struct fields *system, const char *key,
                        const struct scales *scales);

/* True if `fluid`, or a solute under one of the keys, names a substance. */
bool mixture_names_substance(const struct fields *system, const char *const solute_keys[2]);

/* The first of the first `among` species with this name, or with that of the substance it means;
 * else NO_SPECIES. */
int mixture_species_named(const struct fluid_spec *fluid, const char *name, int among);
void mixture_refuse_unknown(const struct fluid_spec *fluid, const struct fields *fields,
                            const char *key, const char *name, int among);

void mixture_write(const struct fluid_spec *fluid, json_t *system);
