/* The `sampling` field of a job. */
#pragma once

#include "common/job/map_spec.h"

enum {
    AUTOMATIC = -1, /* a setting that the run chooses */
    MAX_CHAINS = 256,
    MAX_SWEEPS = 100000000,
};

/* The ways of measuring. Every table of them, here and in the worker, is made from this list. */
#define ORIGINS_TYPES(X) X(FIXED, fixed) X(MANY, many)

#define ENUMERATOR(TYPE, name) ORIGINS_##TYPE,
enum origins { ORIGINS_TYPES(ENUMERATOR) };
#undef ENUMERATOR
extern const char *const origins_names[];

struct origins_rules {
    bool needs_homogeneity; /* an insertion in one step, in which every particle is a witness */
    bool keeps_all_work;    /* which bounds the samples */
    bool affords_training;
    bool maps_molecules;
};
const struct origins_rules *origins_rules(enum origins origins);

struct sampling {
    long equilibration_sweeps;   /* or AUTOMATIC */
    long sweeps_between_samples; /* or AUTOMATIC */
    long chains;                 /* for each state */
    enum origins origins;
    bool origins_by_step;  /* `origins` is "auto": fixed, but for a first step from nothing */
    bool stages_if_needed; /* a job in one step may go on in stages, if its trial says so */
};

/* True if the job leaves it open what a sweep is. */
static inline bool sampling_counts_no_sweeps(const struct sampling *sampling)
{
    return sampling->equilibration_sweeps == AUTOMATIC &&
           sampling->sweeps_between_samples == AUTOMATIC;
}

/* What the rest of a job means for its origins. */
struct sampling_setting {
    bool one_step;
    bool insertion;  /* a particle appears in a homogeneous fluid */
    bool widom_step; /* the first of automatic stages could count the fluid's own holes */
    bool molecular;
};

/* `chains` may come back AUTOMATIC. The first of the maps is the job's own. */
void sampling_read(struct sampling *sampling, const struct fields *job,
                   struct sampling_setting setting, const struct map_spec *maps, size_t map_count);
json_t *sampling_to_json(const struct sampling *sampling);

/* A whole number, or AUTOMATIC if it is "auto" or absent; and the reverse. */
long fields_automatic(const struct fields *fields, const char *key, long least, long most);
json_t *automatic_to_json(long value);
