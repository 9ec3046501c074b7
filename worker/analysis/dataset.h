/* All that a work job gives, read and converted to kT, each series in its own sign. */
#pragma once

#include "worker/formats/listing.h"

/* The runs of one repeat or leg. */
struct group {
    char name[80];
};

struct member {
    struct run *run;
    size_t leg, repeat;
};

struct dataset {
    const struct work_spec *spec;
    struct problem *problem;
    struct listing files;     /* with those that were passed over */
    struct reading *readings; /* one for each other file, or one for inline work */
    size_t count;
    double kelvin; /* 0 if unknown */
    struct judgement remarks;

    bool has_windows;   /* without them, forward work leads from state 0 to 1, and reverse back */
    bool unit_is_guess; /* nothing says that the work is in kT */
    enum energy_unit unit;

    /* Every run, by state and then by name. */
    struct member *members;
    size_t member_count;
    struct group *legs, *repeats;
    size_t leg_count, repeat_count;
    const struct run *disagreeing[2]; /* two repeats of one state, or NULL */
};

/* `sources` has one entry for each of the job's files. Free the dataset even if this fails. */
bool dataset_load(struct dataset *dataset, const struct work_spec *spec,
                  const struct source *sources, struct problem *problem);

/* The same for files that have been gathered. It takes the listing over. */
bool dataset_load_listed(struct dataset *dataset, const struct work_spec *spec,
                         struct listing files, struct problem *problem);
void dataset_free(struct dataset *dataset);

/* The parts of dataset_load, in order. Each is a file, and returns false with the problem set. */
bool settle_directions(struct dataset *dataset);
bool convert_to_kt(struct dataset *dataset);
bool join_parts(struct dataset *dataset);
bool find_groups(struct dataset *dataset);
