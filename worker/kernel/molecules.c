#include "worker/kernel/molecules.h"

#include <string.h>

static inline struct point point_beside(struct point at, struct vector offset,
                                        double ticks_a_length)
{
    return (struct point){at.x + nearest_tick(offset.x * ticks_a_length),
                          at.y + nearest_tick(offset.y * ticks_a_length),
                          at.z + nearest_tick(offset.z * ticks_a_length)};
}

static inline void place_span(struct sites *sites, struct arms arms, struct span span,
                              const struct pose *pose, double ticks_a_length)
{
    for (uint32_t site = span.begin; site < span.end; site++) {
        struct point at = pose->at;
        if (length_squared(arms.plain[site])) {
            arms.turned[site] = rotated(pose->turn, arms.plain[site]);
            at = point_beside(at, arms.turned[site], ticks_a_length);
        }
        sites->x[site] = at.x;
        sites->y[site] = at.y;
        sites->z[site] = at.z;
    }
}

static void place_sites(struct molecules *molecules, uint32_t first, uint32_t end)
{
    double ticks_a_length = TICKS_A_BOX / molecules->configuration.box_length;
    for (uint32_t m = first; m < end; m++) {
        struct pose pose = molecule_pose(molecules, m);
        const struct molecule *own = &molecules->each[m];
        place_span(&molecules->cores.sites, molecules->core_arms, own->cores, &pose,
                   ticks_a_length);
        place_span(&molecules->charges.sites, molecules->charge_arms, own->charges, &pose,
                   ticks_a_length);
    }
}

static void clear_forces(struct sites *sites)
{
    memset(sites->fx, 0, sites->room * sizeof *sites->fx);
    memset(sites->fy, 0, sites->room * sizeof *sites->fy);
    memset(sites->fz, 0, sites->room * sizeof *sites->fz);
}

/* Adds the sites' forces and torques, and returns what of their virial only stretches the molecule.
 */
static inline double gather_span(struct motion *total, const struct sites *sites,
                                 const struct vector *arms, struct span span, double unit)
{
    double stretch = 0;
    for (uint32_t site = span.begin; site < span.end; site++) {
        struct vector force = {unit * sites->fx[site], unit * sites->fy[site],
                               unit * sites->fz[site]};
        total->straight = plus(total->straight, 1, force);
        total->turning = plus(total->turning, 1, cross(arms[site], force));
        stretch += dot(arms[site], force);
    }
    return stretch;
}

static double gather_forces(struct molecules *molecules)
{
    double stretch = 0, box = molecules->configuration.box_length;
    for (uint32_t m = 0; m < molecules->count; m++) {
        const struct molecule *own = &molecules->each[m];
        struct motion total = {0};
        stretch += gather_span(&total, &molecules->cores.sites, molecules->core_arms.turned,
                               own->cores, 1);
        stretch += gather_span(&total, &molecules->charges.sites, molecules->charge_arms.turned,
                               own->charges, 1 / (box * box));
        molecules->force[m] =
            (struct motion){total.straight, scaled(own->inverse_gyration, total.turning)};
    }
    return stretch;
}

/* What the waves give the charges of one molecule with each other and themselves, which is no part
 * of the energy. */
static struct pair_sums inner_sums(const struct molecules *molecules, const struct vector *offsets,
                                   const float *charges, uint32_t count)
{
    const struct ewald *ewald = &molecules->charges.ewald;
    double box = molecules->configuration.box_length;
    struct pair_sums sums = {0};
    for (uint32_t i = 0; i < count; i++)
        for (uint32_t j = 0; j <= i; j++) {
            double r = sqrt(length_squared(plus(offsets[i], -1, offsets[j]))) / box;
            double product = (i == j ? 0.5 : 1) * charges[i] * charges[j] / box;
            struct inner_terms terms = ewald_inner_terms(ewald, r);
            sums.energy += product * terms.energy;
            sums.virial += product * terms.virial;
        }
    return sums;
}

static struct pair_sums all_inner_sums(const struct molecules *molecules)
{
    const struct composition *mobile = &molecules->state->mobile;
    struct pair_sums sums = {0};
    /* The solute follows the last species. */
    for (int s = 0; s <= mobile->species; s++) {
        uint32_t first = composition_first(mobile, s);
        uint32_t alike = s < mobile->species ? mobile->count[s] : molecules->count - first;
        struct span span = alike ? molecules->each[first].charges : (struct span){0};
        struct pair_sums one =
            inner_sums(molecules, molecules->charge_arms.plain + span.begin,
                       molecules->charges.charge + span.begin, span.end - span.begin);
        sums.energy += alike * one.energy;
        sums.virial += alike * one.virial;
    }
    return sums;
}

static void evaluate(struct molecules *molecules, bool with_sums)
{
    const struct site_loops *loops = molecules->kernel->sites;
    struct charges *charges = &molecules->charges;
    double box = molecules->cores.box_length = molecules->configuration.box_length;
    place_sites(molecules, 0, molecules->count);
    clear_forces(&molecules->cores.sites);
    clear_forces(&charges->sites);
    struct pair_sums sums = loops->cores(&molecules->cores);
    double coulomb = 0;
    if (charges->sites.count) {
        coulomb = loops->screened_pairs(charges, with_sums);
        coulomb = (coulomb + loops->waves(charges)) / box;
    }
    double stretch = gather_forces(molecules);
    molecules->fresh = with_sums;
    if (!with_sums)
        return;
    /* Coulomb's energy is its own virial. The waves also pull a molecule's charges against each
     * other, and that part of `stretch` is put back. */
    struct pair_sums inner = all_inner_sums(molecules);
    coulomb -= inner.energy;
    molecules->sums =
        (struct pair_sums){sums.energy + coulomb, sums.virial + coulomb - stretch + inner.virial};
}

void molecules_find_forces(struct molecules *molecules)
{
    evaluate(molecules, false);
}

struct pair_sums molecules_refresh(struct molecules *molecules)
{
    if (!molecules->fresh)
        evaluate(molecules, true);
    return molecules->sums;
}

double molecules_force_operations(const struct molecules *molecules)
{
    enum { A_MOLECULE = 150, A_CORE = 60, A_CHARGE = 100, ALL_WAVES = 5000 };
    static const double a_pair = 2, a_charge_and_wave = 0.2;
    double cores = molecules->cores.sites.count, charges = molecules->charges.sites.count;
    double waves = a_charge_and_wave * (double)molecules->charges.ewald.wave_count;
    return molecules->count * A_MOLECULE + cores * (A_CORE + a_pair * cores / 2) +
           charges * (A_CHARGE + waves + a_pair * charges / 2) + (charges ? ALL_WAVES : 0);
}

static void add_to_waves(const struct charges *charges, double *sums, struct span span, double sign)
{
    for (uint32_t site = span.begin; site < span.end; site++)
        ewald_add_charge(&charges->ewald, sums, site_point(&charges->sites, site),
                         sign * charges->charge[site]);
}

static struct molecule sites_of(const struct molecules *molecules, uint32_t molecule)
{
    return molecule == NO_MOLECULE ? (struct molecule){0} : molecules->each[molecule];
}

static struct point site_in_pose(const struct molecules *molecules, struct pose pose,
                                 struct vector offset)
{
    return point_beside(pose.at, rotated(pose.turn, offset),
                        TICKS_A_BOX / molecules->configuration.box_length);
}

double molecules_near_energy(const struct molecules *molecules, int species, struct pose pose,
                             uint32_t without, double hopeless)
{
    const struct shape *shape = &molecules->state->interactions->shape[species];
    const struct site_loops *loops = molecules->kernel->sites;
    struct molecule absent = sites_of(molecules, without);
    struct point at[MAX_SITES];
    double energy = 0, coulomb = 0;
    for (int i = 0; i < shape->site_count; i++) {
        at[i] = site_in_pose(molecules, pose, shape->offset[i]);
        if (shape->repels[i])
            energy += loops->core_at(&molecules->cores, &molecules->rows[species][i], at[i],
                                     absent.cores);
    }
    if (!(energy <= hopeless))
        return INFINITY;
    for (int i = 0; i < shape->site_count; i++)
        if (shape->charge[i])
            coulomb += (float)shape->charge[i] *
                       loops->potential_at(&molecules->charges, at[i], absent.charges);
    return energy + coulomb / molecules->configuration.box_length;
}

double molecules_far_energy(struct molecules *molecules, int species, struct pose pose,
                            uint32_t without)
{
    const struct shape *shape = &molecules->state->interactions->shape[species];
    const struct charges *charges = &molecules->charges;
    const struct ewald *ewald = &charges->ewald;
    if (!shape->moment)
        return 0;
    double *others = molecules->change, *own = others + ewald->wave_count, energy = 0;
    memcpy(others, charges->sums, ewald->wave_count * sizeof *others);
    memset(own, 0, ewald->wave_count * sizeof *own);
    add_to_waves(charges, others, sites_of(molecules, without).charges, -1);
    float charge[MAX_SITES] = {0};
    for (int i = 0; i < shape->site_count; i++) {
        charge[i] = (float)shape->charge[i];
        if (charge[i])
            ewald_add_charge(ewald, own, site_in_pose(molecules, pose, shape->offset[i]),
                             charge[i]);
    }
    for (size_t k = 0; k < ewald->wave_count; k++)
        energy += ewald->weight[k] * own[k] * (own[k] + 2 * others[k]);
    return energy / molecules->configuration.box_length -
           inner_sums(molecules, shape->offset, charge, shape->site_count).energy;
}

double molecules_pose_energy(struct molecules *molecules, int species, struct pose pose,
                             uint32_t without, double hopeless)
{
    double near = molecules_near_energy(molecules, species, pose, without, hopeless);
    return isinf(near) ? near : near + molecules_far_energy(molecules, species, pose, without);
}

void molecules_set_pose(struct molecules *molecules, uint32_t molecule, struct pose pose)
{
    struct charges *charges = &molecules->charges;
    add_to_waves(charges, charges->sums, molecules->each[molecule].charges, -1);
    molecules->configuration.points[molecule] = pose.at;
    molecules->configuration.orientations[molecule] = pose.turn;
    place_sites(molecules, molecule, molecule + 1);
    add_to_waves(charges, charges->sums, molecules->each[molecule].charges, 1);
    molecules->fresh = false;
}

/* Where each site with a charge costs `a_charge`. */
static double operations_of_sites(const struct molecules *molecules, int species, double a_charge)
{
    enum { A_SITE = 60 };
    const struct shape *shape = &molecules->state->interactions->shape[species];
    double operations = 0;
    for (int i = 0; i < shape->site_count; i++)
        operations += A_SITE + (shape->repels[i] ? 1.5 * molecules->cores.sites.count : 0) +
                      (shape->charge[i] ? a_charge : 0);
    return operations;
}

double molecules_near_operations(const struct molecules *molecules, int species)
{
    return operations_of_sites(molecules, species, 2.0 * molecules->charges.sites.count);
}

double molecules_pose_operations(const struct molecules *molecules, int species, bool with_charges)
{
    enum { A_WAVE = 3 };
    double a_charge =
        2.0 * molecules->charges.sites.count + A_WAVE * (double)molecules->charges.ewald.wave_count;
    return operations_of_sites(molecules, species, with_charges ? a_charge : 0);
}
