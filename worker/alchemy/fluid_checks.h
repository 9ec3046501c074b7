/* Checks that the chains sample one homogeneous fluid in equilibrium. */
#pragma once

#include "worker/alchemy/alchemy.h"

/* With fewer particles, there are no phases to tell apart. */
enum { FEWEST_FOR_PHASES = 16 };

/* In sigma^2. What moves less is frozen. */
#define LEAST_MOBILITY 0.14

/* From the means of observe_structure. The density is in particles a sigma^3. */
bool seems_separated(double density, double structure);
bool seems_demixed(const struct composition *mobile, int species, double segregation);

/* A alchemy_kind's `judge`. */
struct condition judge_fluid(struct judgement *judgement, const struct alchemy *alchemy,
                             const struct ensemble states[2], long equilibration_sweeps);

/* The phase that a job at a given pressure is in at this density, in particles a sigma^3. */
enum branch branch_at(const struct system_spec *spec, double density);

/* NULL if that is the phase which the job means. The message follows the name of a state. */
const struct warning *warning_of_branch(const struct system_spec *spec, double density);

/* Says which phase a job at a given pressure got, where it left that open and may be surprised. */
void remark_on_phase(struct judgement *remarks, const struct system_spec *spec, enum branch found);
