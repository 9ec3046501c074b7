/* No move, but a turn in the sweep: the kept energies are computed afresh. */
#include "worker/moves/move.h"

/* Only a particle that no longer moves gathers rounding errors, so this can be rare. */
enum { SWEEPS_BETWEEN_REFRESHES = 1024 };

static bool is_due(const struct sampler *sampler)
{
    long sweep = sampler->sweeps;
    /* While overlaps are being undone, kept energies lose all their digits to cancellation. */
    bool early = sweep <= RELAXATION_SWEEPS || !(sweep & (sweep - 1));
    return sampler_displaces(sampler) &&
           (sampler->stale || early || sweep % SWEEPS_BETWEEN_REFRESHES == 0);
}

static void make(struct sampler *sampler, struct piece *piece)
{
    struct portion portion = sampler_take_particles(sampler);
    slots_refresh(system_slots(&sampler->system), portion.first, portion.count);
    sampler->stale = false;
    piece->operations = portion.count * sampler_row_operations(sampler);
}

/* The moves that make it due count it as theirs. */
static double mean_operations(const struct sampler *sampler)
{
    (void)sampler;
    return 0;
}

const struct move refresh_move = {
    .suits = sampler_has_slots,
    .is_due = is_due,
    .make = make,
    .mean_operations = mean_operations,
};
