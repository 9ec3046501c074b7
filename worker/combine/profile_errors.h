/* The errors of a profile, allowing for the memory of each window's samples. */
#pragma once

#include "worker/combine/unbias.h"

/* Each bin's free energy less that of the bin `zero`, with their covariance. */
struct correlated profile_with_errors(const struct unbiased *unbiased, size_t zero);
