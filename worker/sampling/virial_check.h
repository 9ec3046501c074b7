/* In a thin fluid, the second virial coefficient bounds a free energy without any sampling. An
 * estimate outside those bounds has missed a bound state, however well its own samples agree. */
#pragma once

#include "worker/estimate/verdict.h"
#include "worker/model/state.h"

/* Either may be infinite. Both are, unless the fluid is thin. */
struct bounds {
    double least, most;
};

/* On the ΔF of a whole change, where the box has this mean volume. */
struct bounds virial_bounds_of_change(const struct change *change, double volume);

/* On βF_ex/N of a fluid in a fixed box. */
struct bounds virial_bounds_of_fluid(const struct state *state);

/* Warns, and returns true, if the estimate lies clearly outside the bounds. */
bool judge_by_virial(struct judgement *judgement, struct bounds bounds, struct best estimate);
