/* A fluid is heated at its own density until it is above its critical point, and then expanded
 * until it is nearly an ideal gas. So it meets no transition. Hard spheres are softened instead,
 * until they pass through each other: that takes a tenth of the steps that expanding them would. */
#include "worker/alchemy/fluid_checks.h"
#include "worker/measure/observe.h"
#include "worker/phases/order.h"
#include "worker/phases/phase.h"

enum leg { NO_LEG, HEATING, EXPANDING, SOFTENING };
enum { STRUCTURE, FIRST_SEGREGATION };

/* Of Metropolis moves. Hard spheres near freezing take this long to leave their places. */
enum { SWEEPS_FOR_MOBILITY = 2048 };

/* In particles a sigma^3. */
static const double thinnest_solid = 0.5;

/* Q6 is 0.5 in a crystal, and about 0.4 over the root of the particles in a liquid. */
static const double order_of_a_solid = 0.15, noise_of_order = 1;

/* The first strides are short, and scouting lengthens them. */
static void enter(struct scouting *scouting, enum leg leg, double stride)
{
    if (scouting->leg != leg)
        scouting->stride = stride;
    scouting->leg = leg;
}

/* That at which about one pair overlaps, by Carnahan and Starling's pairs at contact. */
static double first_hardness(const struct phase *phase, const struct station *end)
{
    double packing = M_PI / 6 * phase->core_volume * phase_density(phase, end);
    double pairs = 6 * phase->composition.total * packing * (1 - packing / 2) / pow(1 - packing, 3);
    double slope = OVERLAP_ENERGY(-1.0) - OVERLAP_ENERGY(0.0), hardness = 0.01;
    while (pairs * exp(-hardness * LEAST_OVERLAP_ENERGY) < hardness * slope && hardness > 1e-5)
        hardness *= 0.95;
    return hardness;
}

static struct station next(const struct phase *phase, const struct route *route,
                           struct scouting *scouting)
{
    struct station station = route->stations[scouting->station];
    double width = route->step_width / sqrt(phase->composition.total);
    if (phase->is_hard) {
        enter(scouting, SOFTENING, 0.2);
        station.hardness = station.hardness == 1 ? first_hardness(phase, &station)
                                                 : station.hardness * exp(-scouting->stride);
    } else if (station.kt < route->hot) {
        enter(scouting, HEATING, width / 2.5);
        double left = log(route->hot / station.kt), steps = ceil(left / scouting->stride);
        station.kt = steps > 1 ? station.kt * exp(left / steps) : route->hot;
    } else {
        /* Steps are about even in the root of the density. */
        enter(scouting, EXPANDING, width / 15);
        double root = sqrt(phase_crowding(phase, &station));
        scouting->stride = fmin(scouting->stride, 0.55 * root);
        station.box_length *= pow(1 - scouting->stride / root, -2.0 / 3);
    }
    return station;
}

static struct station reference(const struct phase *phase, const struct station *last)
{
    (void)phase;
    return *last;
}

static double reference_excess(const struct phase *phase, const struct station *ideal)
{
    (void)phase, (void)ideal;
    return 0;
}

static void mark(const struct phase *phase, const struct system *system, double *marks)
{
    double row[OBSERVABLES] = {0};
    observe_structure(row, 1, system->state, system->configuration);
    for (size_t m = 0; m < phase->mark_count; m++)
        marks[m] += row[STRUCTURE_FACTOR + m];
}

static bool inspect(const struct phase *phase, struct sampler *sampler, const struct point *earlier,
                    long sweeps, struct signs *signs)
{
    struct configuration now = sampler->system.configuration;
    uint32_t count = phase->composition.total;
    if (count < FEWEST_FOR_PHASES ||
        count * phase->core_volume < thinnest_solid * cell_volume(&now.cell))
        return false;
    signs->order = bond_order(now, count);
    if (sweeps * state_sweep_worth(&sampler->state) < SWEEPS_FOR_MOBILITY)
        return false;
    signs->mobility = observe_mobility(sampler, earlier);
    return true;
}

static const struct mishap *judge(const struct phase *phase, const struct station *station,
                                  const double *marks, struct signs signs)
{
    static const struct mishap frozen = {
        "frozen",
        "the fluid has frozen or turned to a glass, so this is not the free energy of a fluid. "
        "Raise the temperature, or lower the density or pressure; or give a lattice.",
        .remedy = 0.95};
    static const struct mishap separated = {
        "phase_separation",
        "the fluid has separated into liquid and vapour, or is about to, so this is not the free "
        "energy of one phase. Choose a state further from the two-phase region.",
        .remedy = 1.08, .heat_helps = true};
    static const struct mishap demixed = {
        "demixed",
        "the mixture has separated, or is about to, so this is not the free energy of one phase. "
        "Raise the temperature, or choose a composition that mixes.",
        .remedy = 1, .heat_helps = true};
    const struct composition *all = &phase->composition;
    if (all->total < FEWEST_FOR_PHASES || !phase->core_volume)
        return NULL;
    if (signs.mobility < LEAST_MOBILITY ||
        signs.order > order_of_a_solid + noise_of_order / sqrt(all->total))
        return &frozen;
    /* Particles that pass through each other can be dense, and yet as uneven as an ideal gas. */
    double density = fmin(1, phase_crowding(phase, station));
    if (seems_separated(density, marks[STRUCTURE]))
        return &separated;
    for (int s = 0; s < all->species; s++)
        if (seems_demixed(all, s, marks[FIRST_SEGREGATION + s]))
            return &demixed;
    return NULL;
}

const struct phase_kind fluid_phase = {
    .start = start_at_random,
    .next = next,
    .reference = reference,
    .reference_excess = reference_excess,
    .mark = mark,
    .inspect = inspect,
    .judge = judge,
};
