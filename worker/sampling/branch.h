/* Whether a fluid at a given pressure is the liquid or the vapour, and whether that was meant. */
#pragma once

#include "common/job/system_spec.h"
#include "worker/estimate/verdict.h"

/* The phase that a job at a given pressure is in at this density, in particles a sigma^3. */
enum branch branch_at(const struct system_spec *spec, double density);

/* NULL if that is the phase which the job means. The message follows the name of a state. */
const struct warning *warning_of_branch(const struct system_spec *spec, double density);

/* Says which phase a job at a given pressure got, where it left that open and may be surprised. */
void remark_on_phase(struct judgement *remarks, const struct system_spec *spec, enum branch found);
