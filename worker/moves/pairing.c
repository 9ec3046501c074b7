/* In a thin vapour of polar molecules, a jump to any place seldom makes a bound pair and seldom
 * breaks one, so a chain could miss them altogether.
 *
 * Here a molecule jumps, with equal chances, to anywhere in the box or into the shell around
 * another (after the aggregation-volume bias of Chen and Siepmann). So a place that lies in n
 * shells of volume v is proposed with a density that goes as 1/V + n/((N - 1) v), whatever the
 * start, and Hastings's rule divides that out. */
#include "worker/moves/jump.h"

enum { DRAWS_A_JUMP = 3, TO_SEE_A_NEIGHBOUR = 8 };

/* In sigma, between first sites. The box of a thin vapour holds such a shell. */
static const double inner_radius = 0.8, outer_radius = 1.2;

static bool has_pairs(const struct sampler *sampler)
{
    return sampler->state.is_thin_vapour && sampler->matter.molecules.count > 1;
}

static bool is_due(const struct sampler *sampler)
{
    return has_pairs(sampler) && sampler->sweeps >= RELAXATION_SWEEPS / 2;
}

static double proposal_density(const struct molecules *molecules, double sigma, uint32_t mover,
                               struct point at)
{
    struct configuration all = molecules->configuration;
    double inner = inner_radius * sigma, outer = outer_radius * sigma, shells = 0;
    for (uint32_t m = 0; m < molecules->count; m++) {
        double squared = length_squared(box_offset(at, all.points[m], all.box_length));
        shells += m != mover && inner * inner <= squared && squared <= outer * outer;
    }
    return 1 / box_volume(all.box_length) +
           shells / (molecules->count - 1) / (sphere_volume(outer) - sphere_volume(inner));
}

static struct point place_beside(struct point centre, struct draw draw, double sigma, double box)
{
    double inner = pow(inner_radius, 3), outer = pow(outer_radius, 3);
    struct vector along = {sigma * cbrt(inner + draw_fraction(draw) * (outer - inner)), 0, 0};
    struct point by = box_point(rotated(rotation_of_point(draw_point(draw)), along), box);
    return point_plus(centre, by);
}

static void try_jump(struct sampler *sampler, double sigma, uint32_t jump)
{
    struct molecules *molecules = &sampler->matter.molecules;
    struct draw draws[DRAWS_A_JUMP];
    for (uint32_t i = 0; i < DRAWS_A_JUMP; i++)
        draws[i] =
            random_draw(sampler->stream, RANDOM_PAIRS, sampler->sweeps, DRAWS_A_JUMP * jump + i);
    struct draw who = draws[0], where = draws[1], how = draws[2];
    uint32_t count = molecules->count, mover = who.word[0] % sampler->state.mobile.total;
    uint32_t host = (mover + 1 + who.word[1] % (count - 1)) % count;
    struct pose from = molecule_pose(molecules, mover);
    struct pose to = {who.word[2] & 1 ? draw_point(where)
                                      : place_beside(molecule_pose(molecules, host).at, where,
                                                     sigma, molecules->configuration.box_length),
                      rotation_of_point(draw_point(how))};
    if (draw_fraction(how) * proposal_density(molecules, sigma, mover, to.at) <
        exp(-jump_energy(sampler, mover, to)) * proposal_density(molecules, sigma, mover, from.at))
        molecules_set_pose(molecules, mover, to);
}

static double mean_operations(const struct sampler *sampler)
{
    const struct molecules *molecules = &sampler->matter.molecules;
    int species = composition_species_of(&sampler->state.mobile, 0);
    double a_jump = 3 * molecules_pose_operations(molecules, species, true) +
                    2.0 * TO_SEE_A_NEIGHBOUR * molecules->count;
    return has_pairs(sampler)
               ? molecules_force_operations(molecules) + sampler->state.mobile.total * a_jump
               : 0;
}

static void make(struct sampler *sampler, struct piece *piece)
{
    uint32_t jumps = sampler->state.mobile.total;
    double sigma = cbrt(state_core_volume(&sampler->state) / jumps);
    molecules_refresh(&sampler->matter.molecules);
    for (uint32_t jump = 0; jump < jumps; jump++)
        try_jump(sampler, sigma, jump);
    piece->operations = mean_operations(sampler);
}

const struct move pairing_move = {matter_is_molecular, is_due, make, mean_operations, NULL, NULL};
