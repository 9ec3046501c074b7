/* Tables of a network's edges, and of its ligands' measured free energies. */
#pragma once

#include "common/job/work_spec.h"
#include "worker/formats/input.h"

/* Both arrays get entries like those of a job's `edges` and `experiment`, each with its `source`.
 * An edge that failed has no value. */
struct network_lists {
    json_t *edges, *experiment;
};

/* Whether a file's start shows that it is a table of edges. */
bool edges_recognised(struct text head);

/* Whether it shows the JSON of one of our results. */
bool is_saved_result(struct text head);

/* Columns with a header or without; cinnabar's two blocks; OpenFE's reports; pmx's summary. */
bool edges_read(struct network_lists *lists, const char *name, struct text text,
                const struct work_spec *options, struct problem *problem);

bool experiment_read(struct network_lists *lists, const char *name, struct text text,
                     const struct work_spec *options, struct problem *problem);
