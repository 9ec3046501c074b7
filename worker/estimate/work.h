/* Estimates from one work value a sample. */
#pragma once

#include "worker/estimate/estimate.h"
#include "worker/estimate/work_series.h"

struct estimate estimate_from_work(const struct work work[DIRECTIONS]);

/* The same from the first `share` of each chain. */
struct estimate estimate_from_work_head(const struct work work[DIRECTIONS], double share);
