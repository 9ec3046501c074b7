/* Where a path's end stands: how far off its sides lie, and how far one move may take it. The
 * modulus is d(βp)/dρ, the compression βp/ρ, and u and y are those of surface.h. */
#pragma once

#include "worker/protocols/phase/answer.h"

bool end_is_gas(const struct phase *phase, const struct phase_window *window);

/* With its sides, and no path. `modulus` and `compression` are NaN if they are not known. */
void end_place(struct phase_path *path, const struct phase *phase, struct phase_window end,
               double modulus, double compression);

/* By y, and by as much of u as is safe. False if the box is already as small as it may be. */
bool end_shift(struct phase_path *path, const struct path_estimate *estimate, double modulus,
               double u, double y);
