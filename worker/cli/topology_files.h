/* Topologies and coordinates on the user's disk. Only here is an #include taken for a path. */
#pragma once

#include "worker/cli/arguments.h"
#include "worker/formats/topology/coordinates.h"

/* Obeys --define and --include. Appends the paths of the included files to the array. */
[[nodiscard]] bool topology_load(const char *path, const struct arguments *arguments,
                                 struct topology *topology, json_t *included,
                                 struct remarks *remarks);

/* Also checks that they fit the topology. Free them in any case. */
[[nodiscard]] bool coordinates_load(const char *path, const struct topology *topology,
                                    struct coordinates *coordinates, struct remarks *remarks);
