/* A solute fixed at the origin changes its size or strength. */
#include "worker/alchemy/fluid_checks.h"

/* The part of a path that it takes to charge a molecule among other charges. */
static const double charging_share = 0.35;

static double ramp(double share, double from, double to)
{
    return share >= to ? 1 : share <= from ? 0 : (share - from) / (to - from);
}

/* The old solute's charges go, then one set of cores fades into the other, and then the new charges
 * come, so no charge is ever bare. Returns how far the cores have come. */
static double place_guests(struct state *state, const int solute[2], double share)
{
    const struct shape *shapes = state->interactions->shape;
    bool among_charges = false;
    for (int s = 0; s < state->mobile.species; s++)
        among_charges |= state->mobile.count[s] && shapes[s].moment;
    double charging[2];
    for (int end = 0; end < 2; end++)
        charging[end] = among_charges && solute[end] != NO_SPECIES && shapes[solute[end]].moment
                            ? charging_share
                            : 0;
    double grown = ramp(share, charging[0], 1 - charging[1]);
    state->guests[state->guest_count++] =
        (struct guest){solute[1], grown, charging[1] ? ramp(share, 1 - charging[1], 1) : grown};
    if (solute[0] != NO_SPECIES)
        state->guests[state->guest_count++] = (struct guest){
            solute[0], 1 - grown, 1 - (charging[0] ? ramp(share, 0, charging[0]) : grown)};
    return grown;
}

static struct field field_toward(const struct alchemy *alchemy, int species, double grown)
{
    const struct interactions *interactions = &alchemy->interactions;
    const int *solute = alchemy->spec->solute;
    return field_between(
        solute[0] == NO_SPECIES ? NULL : interactions_pair(interactions, solute[0], species),
        interactions_pair(interactions, solute[1], species), grown);
}

void place_solute(struct state *state, const struct alchemy *alchemy, double share)
{
    const struct interactions *interactions = &alchemy->interactions;
    const struct composition *mobile = &state->mobile;
    int from = alchemy->spec->solute[0], to = alchemy->spec->solute[1];
    double grown = share;
    if (state_oriented(state)) {
        grown = place_guests(state, alchemy->spec->solute, share);
        state->outline = field_toward(alchemy, composition_most_plentiful(mobile), grown);
    } else {
        for (int s = 0; s < mobile->species; s++)
            state->field[s] = field_toward(alchemy, s, grown);
    }

    if (from != NO_SPECIES)
        state->tail =
            tail_plus(state->tail, 1 - grown, interactions_tail_of_one(interactions, mobile, from));
    state->tail = tail_plus(state->tail, grown, interactions_tail_of_one(interactions, mobile, to));

    int whole = share == 0 ? from : share == 1 ? to : NO_SPECIES;
    if (whole != NO_SPECIES && whole < mobile->species && mobile->count[whole])
        state->member = whole;
    state->solute_is_free = state->pressure;
    state->solute_is_ghost = state->pressure && from == NO_SPECIES && share == 0;
}

double share_as_coordinate(const struct alchemy *alchemy, double share)
{
    (void)alchemy;
    return share;
}

static void candidates(struct pass *pilot, const struct change *change, const struct ladder *ladder)
{
    (void)change, (void)ladder;
    pass_add_map(pilot, (struct map_spec){.type = MAP_IDENTITY});
}

const struct alchemy_kind solute_change_alchemy = {
    .place = place_solute,
    .coordinate = share_as_coordinate,
    .start = start_at_random,
    .candidates = candidates,
    .judge = judge_fluid,
};
