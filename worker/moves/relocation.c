/* A molecule jumps to any place and orientation. In a gas that mixes far faster than flight does.
 * The size is the acceptance that tuning has seen; where that is too low to repay their cost, jumps
 * stop. */
#include "worker/moves/move.h"

enum { MOLECULES_A_JUMP = 4 };

static bool suits(const struct matter_kind *matter)
{
    return matter == &molecular_matter;
}

static bool is_due(const struct sampler *sampler)
{
    return is_worth_trying(sampler, MOVE_RELOCATION) && sampler->sweeps >= RELAXATION_SWEEPS / 2;
}

static uint32_t jumps_a_sweep(const struct sampler *sampler)
{
    return sampler->state.mobile.total / MOLECULES_A_JUMP + 1;
}

/* The change in energy if a mobile molecule took this pose; infinite if that is hopeless. */
static double jump_energy(struct sampler *sampler, uint32_t molecule, struct pose to)
{
    struct molecules *molecules = &sampler->matter.molecules;
    int species = composition_species_of(&sampler->state.mobile, molecule);
    double there =
        state_field_at(&sampler->state, species, to.at, molecules->configuration.box_length) +
        molecules_pose_energy(molecules, species, to, molecule, HOPELESS_REPULSION);
    return isinf(there) ? there
                        : there - molecules_pose_energy(molecules, species,
                                                        molecule_pose(molecules, molecule),
                                                        molecule, INFINITY);
}

static bool try_jump(struct sampler *sampler, uint32_t jump)
{
    struct molecules *molecules = &sampler->matter.molecules;
    const struct state *state = &sampler->state;
    struct draw where = random_draw(sampler->stream, RANDOM_JUMPS, sampler->sweeps, 2 * jump);
    struct draw how = random_draw(sampler->stream, RANDOM_JUMPS, sampler->sweeps, 2 * jump + 1);
    uint32_t molecule = (uint32_t)(draw_fraction(where) * state->mobile.total);
    struct pose to = {draw_point(where), rotation_of_point(draw_point(how))};
    if (!(draw_fraction(how) < exp(-jump_energy(sampler, molecule, to))))
        return false;
    molecules_set_pose(molecules, molecule, to);
    return true;
}

static double round_operations(const struct sampler *sampler)
{
    const struct molecules *molecules = &sampler->matter.molecules;
    int species = composition_species_of(&sampler->state.mobile, 0);
    return jumps_a_sweep(sampler) * 4 * molecules_pose_operations(molecules, species, true) +
           molecules_force_operations(molecules);
}

static void make(struct sampler *sampler, struct piece *piece)
{
    uint32_t jumps = jumps_a_sweep(sampler), accepted = 0;
    molecules_refresh(&sampler->matter.molecules);
    for (uint32_t jump = 0; jump < jumps; jump++)
        accepted += try_jump(sampler, jump);
    piece->attempts = (struct attempts){1, (double)accepted / jumps};
    piece->operations = round_operations(sampler);
}

static double mean_operations(const struct sampler *sampler)
{
    return is_worth_trying(sampler, MOVE_RELOCATION) ? round_operations(sampler) : 0;
}

static double first_size(const struct sampler *sampler)
{
    (void)sampler;
    return HOPED_ACCEPTANCE;
}

static double tuned_size(const struct sampler *sampler, struct attempts attempts)
{
    return acceptance_seen(sampler, MOVE_RELOCATION, attempts);
}

const struct move relocation_move = {
    .suits = suits,
    .is_due = is_due,
    .make = make,
    .mean_operations = mean_operations,
    .first_size = first_size,
    .tuned_size = tuned_size,
};
