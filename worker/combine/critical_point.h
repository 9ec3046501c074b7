/* A critical point from the coexistence of a liquid and its vapour at several temperatures. */
#pragma once

#include "worker/combine/fit_point.h"

/* Adds `critical_point` and `curve` to the result, or sets the problem. */
bool fit_critical_point(const struct fit_points *points, struct combining *combining);
