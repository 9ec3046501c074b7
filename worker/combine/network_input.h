/* A network's edges and measurements, from the job, tables, saved results and folders. */
#pragma once

#include "worker/combine/combination.h"
#include "worker/formats/edges.h"

/* Appends them to the lists, all in the one `unit`, which stays unstated if nothing states it. Each
 * edge then has from, to, value, a positive error, and its source. */
bool network_collect(struct combining *combining, struct network_lists *lists,
                     enum energy_unit *unit);
