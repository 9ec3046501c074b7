/* A periodic mesh of numbers, and B-splines of the sixth order between it and points. */
#pragma once

#include "worker/kernel/site_slots.h"

/* A row along z has this much room after its end, so that a spline never wraps around there. */
enum { SPLINE_ORDER = 6, ROW_MARGIN = 8 };

struct mesh {
    int size[3];
    float *values; /* row after row */
};

static inline size_t mesh_row_length(const struct mesh *mesh)
{
    return mesh->size[2] + ROW_MARGIN;
}

static inline size_t mesh_rows(const struct mesh *mesh)
{
    return (size_t)mesh->size[0] * mesh->size[1];
}

/* Sets the mesh to the slots' weights, each spread over its nearest points. */
void mesh_spread(const struct mesh *mesh, const struct site_slots *slots);

/* Copies the start of each row into its margin, which the next two need. */
void mesh_wrap(const struct mesh *mesh);

double mesh_value_at(const struct mesh *mesh, struct point at);

/* Sets each slot's force to its weight times the gradient there, by the fractional coordinates. */
void mesh_gradients(const struct mesh *mesh, const struct site_slots *slots);
