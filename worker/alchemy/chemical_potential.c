/* One more particle appears at the origin: ΔF = -ln(Z(N+1) / (Z(N) V)) is its excess chemical
 * potential. */
#include "worker/alchemy/fluid_checks.h"

static void candidates(struct pass *pilot, const struct change *change, const struct ladder *ladder)
{
    pass_add_map(pilot, (struct map_spec){.type = MAP_IDENTITY});
    /* psi_m makes room where there was none. */
    if (state_is_bare(&change->state[0]))
        ladder_add(pilot->maps, &pilot->map_count, ladder);
}

static void figures(struct alchemy_figures *figures, const struct change *whole, double volume)
{
    const struct state *last = &whole->state[1];
    figures->has_henry_constant = last->member == NO_SPECIES;
    /* In a fixed box, a difference between N and N+1 belongs to the density half-way between. */
    double half = last->member != NO_SPECIES && !last->pressure ? 0.5 : 0;
    figures->effective_density = (last->mobile.total + half) / volume;
}

const struct alchemy_kind chemical_potential_alchemy = {
    .place = place_solute,
    .coordinate = share_as_coordinate,
    .start = start_at_random,
    .candidates = candidates,
    .judge = judge_fluid,
    .figures = figures,
};
