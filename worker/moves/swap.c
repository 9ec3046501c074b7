/* In a mixture, two particles of different species trade places, which mixes far faster than
 * diffusion does. The size is the acceptance that tuning has seen; where that is too low to repay
 * their cost, swaps stop. */
#include "worker/moves/move.h"

enum { SWEEPS_BETWEEN_ROUNDS = 8, PARTICLES_A_SWAP = 4, MOST_SWAPS = 128, ROWS_A_SWAP = 4 };

static bool is_due(const struct sampler *sampler)
{
    return is_worth_trying(sampler, MOVE_SWAP) && sampler->sweeps > RELAXATION_SWEEPS &&
           sampler->sweeps % SWEEPS_BETWEEN_ROUNDS == 0;
}

static uint32_t swaps_a_round(const struct sampler *sampler)
{
    uint32_t swaps = sampler->state.mobile.total / PARTICLES_A_SWAP + 1;
    return swaps < MOST_SWAPS ? swaps : MOST_SWAPS;
}

static uint32_t below(uint32_t word, uint32_t bound)
{
    return (uint64_t)word * bound >> 32;
}

static double energy_at(struct sampler *sampler, int species, struct point at)
{
    return system_energy_of_one(&sampler->system, ALL_TERMS, species, (struct pose){.at = at},
                                NO_PARTICLE, INFINITY);
}

/* A particle keeps its species, so the choice of the two does not depend on the configuration.
 * Their energy with each other does not change. */
static bool try_swap(struct sampler *sampler, struct draw draw)
{
    struct slots *slots = system_slots(&sampler->system);
    const struct composition *mobile = &sampler->state.mobile;
    uint32_t i = below(draw.word[0], mobile->total);
    int a = composition_species_of(mobile, i);
    uint32_t j = below(draw.word[1], mobile->total - mobile->count[a]);
    j += j < composition_first(mobile, a) ? 0 : mobile->count[a];
    int b = composition_species_of(mobile, j);

    struct point here = particle_point(slots, i), there = particle_point(slots, j);
    particle_hide(slots, i, true);
    particle_hide(slots, j, true);
    double change = energy_at(sampler, a, there) + energy_at(sampler, b, here) -
                    energy_at(sampler, a, here) - energy_at(sampler, b, there);
    particle_hide(slots, i, false);
    particle_hide(slots, j, false);
    if (!(draw_fraction(draw) < exp(-change)))
        return false;
    system_set_pose(&sampler->system, i, (struct pose){.at = there});
    system_set_pose(&sampler->system, j, (struct pose){.at = here});
    return sampler->stale = true;
}

static void make(struct sampler *sampler, struct piece *piece)
{
    uint32_t swaps = swaps_a_round(sampler), accepted = 0;
    for (uint32_t k = 0; k < swaps; k++)
        accepted +=
            try_swap(sampler, random_draw(sampler->stream, RANDOM_SWAPS, sampler->sweeps, k));
    piece->attempts = (struct attempts){1, (double)accepted / swaps};
    piece->operations = ROWS_A_SWAP * swaps * sampler_row_operations(sampler);
}

static double mean_operations(const struct sampler *sampler)
{
    double rows = ROWS_A_SWAP * swaps_a_round(sampler) + sampler->state.mobile.total;
    return is_worth_trying(sampler, MOVE_SWAP)
               ? rows * sampler_row_operations(sampler) / SWEEPS_BETWEEN_ROUNDS
               : 0;
}

static double first_size(struct sampler *sampler)
{
    const struct composition *mobile = &sampler->state.mobile;
    bool pure = mobile->count[composition_species_of(mobile, 0)] == mobile->total;
    return pure ? 0 : HOPED_ACCEPTANCE;
}

static double tuned_size(struct sampler *sampler, struct attempts attempts)
{
    return acceptance_seen(sampler, MOVE_SWAP, attempts);
}

const struct move swap_move = {
    .suits = sampler_has_slots,
    .is_due = is_due,
    .make = make,
    .mean_operations = mean_operations,
    .first_size = first_size,
    .tuned_size = tuned_size,
};
