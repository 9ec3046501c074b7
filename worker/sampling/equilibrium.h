/* Checks that chains sample one homogeneous fluid in equilibrium. */
#pragma once

#include "worker/estimate/series.h"
#include "worker/estimate/verdict.h"
#include "worker/model/configuration.h"

/* With fewer particles, there are no phases to tell apart. */
enum { FEWEST_FOR_PHASES = 16 };

/* Why a state is not in its phase. */
struct mishap {
    const char *code, *message; /* which follows the name of the state */
    double remedy;              /* the factor in its density that may help */
    bool heat_helps;
};

/* What is known of a fluid. A sign that is not is NaN. */
struct fluid_signs {
    const struct composition *composition;
    double density;                                   /* in particles a sigma^3 */
    double mobility;                                  /* see sampler_mobility */
    double order;                                     /* see bond_order */
    double structure, segregation[MAX_FLUID_SPECIES]; /* the means of observe_structure */
};

/* The first mishap that the signs show after this one, which may be NULL; or NULL. */
const struct mishap *fluid_mishap(const struct fluid_signs *signs, const struct mishap *after);

/* One quantity of a state's chains. */
struct watched {
    const char *name, *drift_code;
    struct stationarity chances;
};

struct unrest {
    bool drifting, disagreeing;
};

/* Warns of each drift, and of the worst disagreement. `whose` names the state. The equilibration is
 * 0 if it is not known. */
struct unrest judge_stationarity(struct judgement *judgement, const struct watched *quantities,
                                 size_t count, const char *whose, long equilibration_sweeps);
