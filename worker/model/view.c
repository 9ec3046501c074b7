#include "worker/model/view.h"

/* The whole may have drifted any distance, and the first particle has gone with it. */
struct point lattice_drift(const struct point *lattice, const struct point *points, uint32_t count)
{
    if (!count)
        return (struct point){};
    struct point first = point_minus(*points, *lattice);
    int64_t x = 0, y = 0, z = 0;
    for (uint32_t i = 0; i < count; i++) {
        struct point rest = point_minus(points[i], point_plus(lattice[i], first));
        x += (int32_t)rest.x;
        y += (int32_t)rest.y;
        z += (int32_t)rest.z;
    }
    return point_plus(first, (struct point){x / count, y / count, z / count});
}

void view_take(struct view *view, struct configuration configuration, const struct point *lattice)
{
    const struct point *points = configuration.points;
    struct point drift = lattice ? lattice_drift(lattice, points, view->count) : (struct point){};
    view->cell = configuration.cell;
    for (uint32_t i = 0; i < view->count; i++)
        view->positions[i] = cell_offset(&configuration.cell, points[i],
                                         lattice ? point_plus(lattice[i], drift) : drift);
}

void view_put(const struct view *view, struct point *points, const struct point *lattice)
{
    const struct view own = *view;
    for (uint32_t i = 0; i < own.count; i++)
        points[i] =
            cell_point(&own.cell, lattice ? lattice[i] : (struct point){}, own.positions[i]);
}
