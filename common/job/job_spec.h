/* The typed job. Lengths and energies are in the job's own units. */
#pragma once

#include "common/job/limits.h"
#include "common/job/sampling_spec.h"

#include <stdint.h>

enum {
    MAX_NAME_BYTES = 200,
    MAX_TAGS = 20,
    MAX_TAG_BYTES = 60,
    MAX_COMPARED_MAPS = 24,
    MAX_STAGES = 32,
};

/* In a direction. Where every work value is kept, the next two bound the samples and their maps. */
#define MAX_SAMPLES 10000000000L
#define MAX_KEPT_SAMPLES 50000000L
#define MAX_WORK_VALUES 200000000L
#define MAX_SEED ((1L << 53) - 1)

struct job {
    json_t *name; /* a string, or NULL */
    json_t *tags; /* an array of strings */
    struct system_spec system;
    size_t map_count;
    struct map_spec maps[1 + MAX_COMPARED_MAPS]; /* the job's own, then `compare` */
    long stages;                                 /* or AUTOMATIC */
    struct limits limits;
    struct sampling sampling;
    int64_t seed;
};

/* False for a job that brings its own work values. */
static inline bool job_is_simulated(const struct job *job)
{
    return job->system.type != SYSTEM_WORK;
}
