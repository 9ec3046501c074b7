/* The result's `inputs`: which file was taken as what. */
#pragma once

#include "worker/analysis/dataset.h"

/* With no samples counted yet. */
json_t *inputs_describe(const struct dataset *dataset);

/* Counts a series' samples for the files that they came from. */
void inputs_count(json_t *inputs, const struct dataset *dataset, const struct run *run,
                  const struct series *series, size_t discarded);

/* A repeat's or leg's name, as it is shown. */
json_t *group_name(const struct group *group);

/* The result's `passed_over`, or NULL if no file was. */
json_t *inputs_passed_over(const struct dataset *dataset);
