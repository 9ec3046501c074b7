/* A work job's samples, ready for the estimators: the work between each pair of states, and dH/dλ
 * in each. */
#pragma once

#include "worker/analysis/path.h"
#include "worker/analysis/pool.h"

struct study {
    struct dataset dataset;
    struct path path;
    struct pool *work;   /* [from * path_size + to] */
    struct pool *slopes; /* [state * components + component] */
    json_t *inputs;      /* how each file was read, for the result */
};

/* NULL, with the problem set, if the input is bad. `sources` has one entry for each of the files.
 * Their names and the spec must outlive the study. */
struct study *study_load(const struct work_spec *spec, const struct source *sources,
                         struct problem *problem);

/* The same for files that have been gathered. It takes the listing over. */
struct study *study_load_listed(const struct work_spec *spec, struct listing files,
                                struct problem *problem);
void study_free(struct study *study);

/* Why dH/dλ cannot be integrated, as a sentence that the caller frees; NULL if it can. */
char *study_why_no_ti(const struct study *study);

static inline const struct pool *study_step(const struct study *study, size_t step,
                                            enum direction direction)
{
    return &study->work[(step + direction) * path_size(&study->path) + step + !direction];
}

static inline const struct pool *study_slope(const struct study *study, size_t state,
                                             size_t component)
{
    return &study->slopes[state * study->path.components + component];
}
