/* What is known exactly. */
#pragma once

#include "worker/model/state.h"

/* NaN unless the fluid is an ideal gas, and a closed form exists. */
double ideal_gas_delta_f(const struct change *change);
