/* Massless sites, whose places follow from those of atoms. */
#pragma once

#include "worker/model/cell.h"
#include "worker/model/topology.h"

/* In Å, from a site's first constructing atom. */
constexpr double LONGEST_SITE_OFFSET = 50;

/* Sets their points among those of all the topology's atoms. False if one would lie further out, or
 * if its atoms lie on a line and leave it undefined. */
[[nodiscard]] bool virtual_sites_place(const struct topology *topology, const struct cell *cell,
                                       struct point *points);
