/* Puts the two states of a step to the checks of equilibrium. */
#pragma once

#include "worker/alchemy/alchemy.h"

/* An alchemy_kind's `judge`. */
struct condition judge_fluid(struct judgement *judgement, const struct alchemy *alchemy,
                             const struct ensemble states[2], long equilibration_sweeps);
