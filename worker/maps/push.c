/* The shape is that of the field which, by regression, leaves a liquid's work the least variance.
 * Pushing further layers along costs more in shear than it saves. */
#include "worker/maps/push.h"

#include "common/memory.h"
#include "worker/maps/knots.h"

/* In the particles' mean spacing. */
static const double push_depth = 0.35;

/* In a soft solute's sigma: where its closest neighbours are, and how much deeper its push goes. */
static const double soft_contact = 0.9, soft_depth = 0.2;

/* At this share of the depth, this share of the displacement is left. */
static const double bend = 0.4;

bool push_map(struct map_spec *spec, const struct change *change)
{
    const struct state *state = change->state;
    const struct field *fields[] = {state_main_field(&state[0]), state_main_field(&state[1])};
    bool hard = field_hard_radius(fields[0]) && field_hard_radius(fields[1]);
    double edge[2], size = hard ? 0 : (fields[0]->solute_size + fields[1]->solute_size) / 2;
    for (int s = 0; s < 2; s++)
        edge[s] = hard ? field_hard_radius(fields[s]) : soft_contact * fields[s]->solute_size;
    double middle = (edge[0] + edge[1]) / 2, shift = fabs(edge[1] - edge[0]) / 2;
    double spacing = state->cell.length / cbrt(state->mobile.total);
    double wanted =
        state_potential(state)->sigma ? push_depth * spacing + soft_depth * size : INFINITY;
    double end = fmin(change->half_box, middle + fmax(wanted, 3 * shift)), depth = end - middle;
    if (!edge[0] || !edge[1] || !shift || depth < 2 * shift || state[1].guest_count)
        return false;

    enum { ROWS = 4 };
    double rows[2][ROWS];
    for (int s = 0; s < 2; s++) {
        rows[s][0] = 0;
        rows[s][1] = edge[s];
        rows[s][2] = middle + bend * (depth + edge[s] - middle);
        rows[s][3] = end;
    }
    /* A cavity's table starts at its wall. */
    size_t first = wall_of(change, 0) > 0, bytes = (ROWS - first) * sizeof(double);
    *spec = (struct map_spec){.type = MAP_RADIAL,
                              .rows = ROWS - first,
                              .r = duplicate(rows[0] + first, bytes),
                              .value = duplicate(rows[1] + first, bytes)};
    return true;
}
