/* The files' units, in those of struct topology. */
#pragma once

#include "common/constants.h"

#include <math.h>

constexpr double NM = 10;
constexpr double DEGREE = M_PI / 180;
constexpr double KJ_PER_MOL = 1 / KJ_PER_MOL_AND_KELVIN;
constexpr double KCAL_PER_MOL = JOULE_A_CALORIE / KJ_PER_MOL_AND_KELVIN;
