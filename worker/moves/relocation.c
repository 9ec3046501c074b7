/* A molecule jumps to any place and orientation. In a gas that mixes far faster than flight does.
 * The size is the acceptance that tuning has seen; where that is too low to repay their cost, jumps
 * stop. */
#include "worker/moves/move.h"

/* After each jump the sites are laid out anew, so a sweep has a limit to them. */
enum { MOLECULES_A_JUMP = 4, MOST_JUMPS = 256 };

static bool suits(const struct sampler *sampler)
{
    return !sampler_has_slots(sampler);
}

static bool is_due(const struct sampler *sampler)
{
    return is_worth_trying(sampler, MOVE_RELOCATION) && sampler->sweeps >= RELAXATION_SWEEPS / 2;
}

static uint32_t jumps_a_sweep(const struct sampler *sampler)
{
    return (uint32_t)fmin(MOST_JUMPS, sampler->state.mobile.total / (double)MOLECULES_A_JUMP + 1);
}

struct round {
    struct sampler *sampler;
    uint32_t draws;
};

static bool try_jump(void *context)
{
    struct round *round = context;
    struct sampler *sampler = round->sampler;
    struct system *system = &sampler->system;
    struct draw where = random_draw(sampler->stream, RANDOM_JUMPS, sampler->sweeps, round->draws++);
    struct draw how = random_draw(sampler->stream, RANDOM_JUMPS, sampler->sweeps, round->draws++);
    uint32_t molecule = (uint32_t)(draw_fraction(where) * sampler->state.mobile.total);
    int species = composition_species_of(&sampler->state.mobile, molecule);
    struct pose from = configuration_pose(system->configuration, molecule);
    struct pose to = {draw_point(where), rotation_of_point(draw_point(how))};
    double there =
        system_energy_of_one(system, NEAR_TERMS, species, to, molecule, HOPELESS_REPULSION);
    if (isinf(there) ||
        !(draw_fraction(how) < exp(system_energy_of_one(system, NEAR_TERMS, species, from, molecule,
                                                        HOPELESS_REPULSION) -
                                   there)))
        return false;
    system_set_pose(system, molecule, to);
    return true;
}

static double round_operations(const struct sampler *sampler)
{
    int species = composition_most_plentiful(&sampler->state.mobile);
    uint32_t jumps = jumps_a_sweep(sampler);
    return 2 * jumps * system_operations_of_one(&sampler->system, NEAR_TERMS, species) +
           move_singly_operations(sampler, jumps);
}

static void make(struct sampler *sampler, struct piece *piece)
{
    uint32_t jumps = jumps_a_sweep(sampler);
    uint32_t accepted =
        move_singly(sampler, RANDOM_JUMPS, jumps, try_jump, &(struct round){.sampler = sampler});
    piece->attempts = (struct attempts){1, (double)accepted / jumps};
    piece->operations = round_operations(sampler);
}

static double mean_operations(const struct sampler *sampler)
{
    return is_worth_trying(sampler, MOVE_RELOCATION) ? round_operations(sampler) : 0;
}

static double first_size(struct sampler *sampler)
{
    (void)sampler;
    return HOPED_ACCEPTANCE;
}

static double tuned_size(struct sampler *sampler, struct attempts attempts)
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
