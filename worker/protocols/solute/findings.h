#pragma once

#include "worker/estimate/verdict.h"
#include "worker/measure/ensemble.h"

/* All that is known of one step. */
struct findings {
    double share[2]; /* of the whole change, at its two ends */
    const struct change *change;
    enum origins origins;

    size_t map_count; /* the job's own comes first */
    const struct map_spec *maps;
    struct estimate estimates[MAX_PASS_MAPS];
    struct judgement judgement; /* of the job's own map, and of the fluid */
    bool in_doubt;              /* about the fluid, whatever the map */

    /* These are NULL, and there are no estimates, until production has begun. */
    const struct pass *pass;
    const struct ensemble *states;
    json_t *work_plots; /* an array with one entry a map */

    long equilibration_sweeps;
    double pilot_share;
    json_t *m_scan; /* or NULL */
};
