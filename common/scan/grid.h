/* A scan's `vary`: an object from dotted paths in the job to arrays of values. Its points are all
 * combinations of those, numbered with the last path changing fastest. */
#pragma once

#include "common/fields.h"

/* Whether the path is `outer` itself, or leads into it. */
bool path_is_within(const char *path, const char *outer, char separator);

/* Replaces each range by its values. Returns the number of points, or 0 with the problem set. */
long grid_check(json_t *vary, struct problem *problem);

/* A new object from each path to its value at this point. */
json_t *grid_values(json_t *vary, long point);

/* Which of the path's values a point has, and how many points further on its next value is. */
long grid_index(json_t *vary, long point, const char *path);
long grid_stride(json_t *vary, const char *path);

/* A copy of the job with the point's values put in; NULL if a path leads nowhere. */
json_t *grid_job(json_t *vary, long point, const json_t *job, struct problem *problem);

/* The same with null for each value. It gives the same jobs, and is no larger than any of them. */
json_t *grid_shared_job(json_t *vary, const json_t *job, struct problem *problem);

/* Rewords a problem at /job/... for this point, and moves it to /vary/... if it lies there. */
void grid_explain(json_t *vary, long point, struct problem *problem);
