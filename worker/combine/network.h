/* A network as it is fitted. */
#pragma once

#include "worker/combine/combination.h"
#include "worker/combine/fit.h"
#include "worker/combine/graph.h"
#include "worker/formats/edges.h"

struct network {
    struct combining *combining;
    struct network_lists lists;
    enum energy_unit unit;
    json_t *nodes, *places; /* the result's, in the order of first mention; their places by name */
    struct link *links;
    struct observation *observations;
    struct graph graph;
    struct fit fit;
    double scale; /* of the errors */
};

static inline json_t *name_of(const struct network *network, size_t node)
{
    return json_object_get(json_array_get(network->nodes, node), "name");
}

static inline const char *text_of_name(const struct network *network, size_t node)
{
    return json_string_value(name_of(network, node));
}

/* -1 if there is none of this name. */
static inline long place_of(const struct network *network, const json_t *name)
{
    const json_t *place = json_object_get(network->places, json_string_value(name));
    return place ? (long)json_integer_value(place) : -1;
}

/* Writes the result's keys. False, with the problem set, if the measurements are bad. */
bool network_report(struct network *network);

/* `round` and `chance_of_worst` are from fit_find_outliers. */
void network_judge(const struct network *network, const size_t *round, double chance_of_worst);
