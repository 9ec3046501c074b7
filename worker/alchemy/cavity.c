/* A hard sphere at the origin changes its radius. N stays, so there is no tail term. */
#include "common/memory.h"
#include "worker/alchemy/fluid_checks.h"
#include "worker/maps/knots.h"

/* How far a shell reaches from the larger cavity toward the side of the box. */
static const double shell_reaches[] = {1, 0.7, 0.45, 0.25};

static double radius_at(const struct alchemy *alchemy, double share)
{
    return (1 - share) * alchemy->spec->radius[0] + share * alchemy->spec->radius[1];
}

static void place(struct state *state, const struct alchemy *alchemy, double share)
{
    for (int s = 0; s < state->mobile.species; s++)
        state->field[s].cavity_radius = radius_at(alchemy, share);
}

static void candidates(struct pass *pilot, const struct change *change, const struct ladder *ladder)
{
    (void)ladder;
    double wall = fmax(wall_of(change, 0), wall_of(change, 1)), side = change->half_box;
    for (size_t i = 0; i < COUNT_OF(shell_reaches); i++) {
        double outer = side - (1 - shell_reaches[i]) * (side - wall);
        if (outer > wall)
            pass_add_map(pilot, (struct map_spec){.type = MAP_SHELL, .outer_radius = outer});
    }
}

const struct alchemy_kind cavity_alchemy = {
    .place = place,
    .coordinate = radius_at,
    .start = start_at_random,
    .candidates = candidates,
    .judge = judge_fluid,
};
