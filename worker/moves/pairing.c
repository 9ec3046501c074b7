/* In a gas, ordinary moves seldom find a deep well and seldom leave one, so a chain could miss its
 * bound states altogether.
 *
 * Here a particle jumps, with equal chances, to anywhere in the box, into the well of another
 * particle, or into that of the solute (the aggregation-volume bias of Chen and Siepmann). A place
 * is then proposed with a density that does not depend on the start, and Hastings's rule divides
 * that out. Short steps in between let a cluster rearrange, since displacements are tuned to the
 * gas around it. */
#include "worker/moves/move.h"

enum proposal { SHORT_STEP, ANYWHERE, BESIDE_PARTICLE, BESIDE_SOLUTE, PROPOSALS };
enum { STEPS_A_SWEEP_WORTH = 4, TO_SEE_A_NEIGHBOUR = 4, TO_DRAW_A_POSE = 250 };

/* In the outer radius of the wells. */
static const double short_step = 0.06;

/* In a vast box, only some of the particles move in each sweep. */
static const double most_operations = 3e7;

struct round {
    struct sampler *sampler;
    const struct configuration *configuration;
    struct shell shells[PROPOSALS]; /* of the last two */
    enum proposal proposals[PROPOSALS];
    uint32_t proposal_count, draws;
};

struct place {
    struct pose pose;
    double energy;    /* of the near terms */
    double proposals; /* the density of jumps to it, times the volume: 1 outside all wells */
};

static bool holds(struct shell shell, struct point at, struct point centre, const struct cell *cell)
{
    double squared = length_squared(cell_offset(cell, at, centre));
    return shell.inner * shell.inner <= squared && squared < shell.outer * shell.outer;
}

static double box_over_shell(struct shell shell, const struct cell *cell)
{
    return cell_volume(cell) / (sphere_volume(shell.outer) - sphere_volume(shell.inner));
}

static double proposals_at(const struct round *round, uint32_t mover, struct point at)
{
    struct shell particles = round->shells[BESIDE_PARTICLE], solute = round->shells[BESIDE_SOLUTE];
    uint32_t count = round->sampler->state.mobile.total, hosts = 0;
    const struct cell *box = &round->configuration->cell;
    double density = 1;
    for (uint32_t i = 0; i < count && shell_is_open(particles); i++)
        hosts += i != mover && holds(particles, at, round->configuration->points[i], box);
    if (hosts)
        density += hosts * box_over_shell(particles, box) / (count - 1);
    if (holds(solute, at, (struct point){0}, box))
        density += box_over_shell(solute, box);
    return density;
}

static struct place place_at(const struct round *round, uint32_t mover, struct pose pose)
{
    struct sampler *sampler = round->sampler;
    int species = composition_species_of(&sampler->state.mobile, mover);
    double energy = system_energy_of_one(&sampler->system, NEAR_TERMS, species, pose, mover,
                                         HOPELESS_REPULSION);
    return (struct place){pose, energy, isinf(energy) ? 1 : proposals_at(round, mover, pose.at)};
}

static struct draw next_draw(struct round *round)
{
    return random_draw(round->sampler->stream, RANDOM_PAIRS, round->sampler->sweeps,
                       round->draws++);
}

/* Drawn evenly. */
static struct point point_in(const struct round *round, struct shell shell, struct point centre,
                             struct draw draw)
{
    double inner = pow(shell.inner, 3), outer = pow(shell.outer, 3);
    struct vector along = {cbrt(inner + draw_fraction(draw) * (outer - inner)), 0, 0};
    return cell_point(&round->configuration->cell, centre,
                      rotated(rotation_of_point(draw_point(draw)), along));
}

static void take_step(struct round *round, uint32_t mover, struct place *from)
{
    const struct shell *shells = round->shells;
    struct draw what = next_draw(round), where = next_draw(round);
    enum proposal proposal = round->proposals[what.word[0] % round->proposal_count];
    struct pose pose = from->pose;
    if (proposal == SHORT_STEP) {
        double reach = fmax(shells[BESIDE_PARTICLE].outer, shells[BESIDE_SOLUTE].outer);
        pose.at = point_in(round, (struct shell){0, short_step * reach}, pose.at, where);
    } else if (proposal == BESIDE_PARTICLE) {
        uint32_t count = round->sampler->state.mobile.total;
        uint32_t host = (mover + 1 + what.word[1] % (count - 1)) % count;
        pose.at = point_in(round, shells[proposal], round->configuration->points[host], where);
    } else {
        pose.at = proposal == ANYWHERE
                      ? draw_point(where)
                      : point_in(round, shells[proposal], (struct point){0}, where);
    }
    if (proposal != SHORT_STEP && round->configuration->orientations)
        pose.turn = rotation_of_point(draw_point(next_draw(round)));
    struct place to = place_at(round, mover, pose);
    double odds = proposal == SHORT_STEP ? 1 : from->proposals / to.proposals;
    if (draw_fraction(what) < odds * exp(from->energy - to.energy))
        *from = to;
}

static long steps_a_mover(const struct sampler *sampler)
{
    return STEPS_A_SWEEP_WORTH * state_sweep_worth(&sampler->state);
}

static bool move_one(void *context)
{
    struct round *round = context;
    struct sampler *sampler = round->sampler;
    uint32_t mover = next_draw(round).word[0] % sampler->state.mobile.total;
    struct place first = place_at(round, mover, configuration_pose(*round->configuration, mover));
    struct place last = first;
    for (long step = 0; step < steps_a_mover(sampler); step++)
        take_step(round, mover, &last);
    /* Other moves take a free particle from place to place. */
    if ((first.proposals == 1 && last.proposals == 1) || point_is(first.pose.at, last.pose.at))
        return false;
    system_set_pose(&sampler->system, mover, last.pose);
    return true;
}

static double operations_a_mover(const struct sampler *sampler)
{
    double neighbours =
        shell_is_open(sampler->wells.of_particles) ? sampler->state.mobile.total : 0;
    return (double)(1 + steps_a_mover(sampler)) *
           (TO_DRAW_A_POSE + TO_SEE_A_NEIGHBOUR * neighbours +
            system_operations_of_one(&sampler->system, NEAR_TERMS,
                                     composition_most_plentiful(&sampler->state.mobile)));
}

static double movers_a_sweep(const struct sampler *sampler)
{
    return fmin(sampler->state.mobile.total, ceil(most_operations / operations_a_mover(sampler)));
}

static bool is_due(const struct sampler *sampler)
{
    return wells_exist(&sampler->wells) && sampler->sweeps >= RELAXATION_SWEEPS / 2;
}

static double mean_operations(const struct sampler *sampler)
{
    return wells_exist(&sampler->wells)
               ? movers_a_sweep(sampler) * operations_a_mover(sampler) +
                     move_singly_operations(sampler, (uint32_t)movers_a_sweep(sampler))
               : 0;
}

static void make(struct sampler *sampler, struct piece *piece)
{
    struct round round = {
        .sampler = sampler,
        .configuration = &sampler->system.configuration,
        .shells = {[BESIDE_PARTICLE] = sampler->wells.of_particles,
                   [BESIDE_SOLUTE] = sampler->wells.of_solute},
    };
    for (enum proposal proposal = 0; proposal < PROPOSALS; proposal++) {
        struct shell *shell = &round.shells[proposal];
        shell->outer = fmin(shell->outer, cell_width(&round.configuration->cell) / 2);
        if (proposal <= ANYWHERE || shell_is_open(*shell))
            round.proposals[round.proposal_count++] = proposal;
    }
    move_singly(sampler, RANDOM_PAIRS, (uint32_t)movers_a_sweep(sampler), move_one, &round);
    piece->operations = mean_operations(sampler);
}

const struct move pairing_move = {
    .is_due = is_due,
    .make = make,
    .mean_operations = mean_operations,
};
