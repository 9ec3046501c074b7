/* Enthalpy, entropy and heat capacity from a free energy at several temperatures. */
#pragma once

#include "worker/combine/fit_point.h"

/* Adds `thermodynamics` and `curve` to the result, or sets the problem. */
bool fit_enthalpy(const struct fit_points *points, struct combining *combining);
