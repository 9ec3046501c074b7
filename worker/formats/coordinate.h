/* The time series of a biased coordinate: GROMACS's pullx.xvg and other .xvg files, PLUMED's
 * COLVAR, Colvars' trajectory, or plain columns. */
#pragma once

#include "worker/formats/format.h"

/* Gives the reading a run, or several if the time starts anew, each with one series of finite
 * values. Closes the input. Free the reading even if this fails. */
bool coordinate_read(struct reading *reading, struct input *input, size_t *bytes_left);
