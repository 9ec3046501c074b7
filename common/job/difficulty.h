/* How hard a change at the origin is, judged by the theory of hard spheres. It only steers: no
 * estimate rests on it. */
#pragma once

#include "common/job/system_spec.h"

/* Of a change from nothing: -ln of the share of the box with room for what it has made by then. */
double change_rarity(const struct system_spec *system, double share);

/* The width in kT that the work would have, summed over many short steps between two shares. */
double change_length(const struct system_spec *system, double from, double to);

/* The share up to which holes that the fluid makes by itself are common enough to be counted at
 * many origins. 0 if they cannot be. */
double change_widom_step(const struct system_spec *system);

/* How many times as long a solute's neighbours take to come and go as they would without its well.
 */
double change_slowness(const struct system_spec *system);
