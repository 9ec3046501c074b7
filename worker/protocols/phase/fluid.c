/* A fluid is heated at its own density until it is above its critical point, and then expanded
 * until it is nearly an ideal gas. So it meets no transition. Hard spheres are softened instead,
 * until they pass through each other: that takes a tenth of the steps that expanding them would. */
#include "worker/measure/observe.h"
#include "worker/protocols/phase/phase.h"
#include "worker/sampling/order.h"

enum segment { NO_SEGMENT, HEATING, EXPANDING, SOFTENING };
enum { STRUCTURE, FIRST_SEGREGATION };

/* Of Metropolis moves. Hard spheres near freezing take this long to leave their places. */
enum { SWEEPS_FOR_MOBILITY = 2048 };

/* In particles a sigma^3. */
static const double thinnest_solid = 0.5;

/* The first strides are short, and the pilot run lengthens them. */
static void enter(struct pilot_run *pilot, enum segment segment, double stride)
{
    if (pilot->segment != segment)
        pilot->stride = stride;
    pilot->segment = segment;
}

/* That at which about one pair overlaps, by Carnahan and Starling's pairs at contact. */
static double first_hardness(const struct phase *phase, const struct phase_window *end)
{
    double packing = M_PI / 6 * phase->core_volume * phase_density(phase, end);
    double pairs = 6 * phase->composition.total * packing * (1 - packing / 2) / pow(1 - packing, 3);
    double slope = OVERLAP_ENERGY(-1.0) - OVERLAP_ENERGY(0.0), hardness = 0.01;
    while (pairs * exp(-hardness * LEAST_OVERLAP_ENERGY) < hardness * slope && hardness > 1e-5)
        hardness *= 0.95;
    return hardness;
}

static struct phase_window next(const struct phase *phase, const struct phase_path *path,
                                struct pilot_run *pilot)
{
    struct phase_window window = path->windows[pilot->window];
    double width = path->step_width / sqrt(phase->composition.total);
    if (phase->is_hard) {
        enter(pilot, SOFTENING, 0.2);
        window.hardness = window.hardness == 1 ? first_hardness(phase, &window)
                                               : window.hardness * exp(-pilot->stride);
    } else if (window.kt < path->hot) {
        enter(pilot, HEATING, width / 2.5);
        double left = log(path->hot / window.kt), steps = ceil(left / pilot->stride);
        window.kt = steps > 1 ? window.kt * exp(left / steps) : path->hot;
    } else {
        /* Steps are about even in the root of the density. */
        enter(pilot, EXPANDING, width / 15);
        double root = sqrt(phase_crowding(phase, &window));
        pilot->stride = fmin(pilot->stride, 0.55 * root);
        window.box_length *= pow(1 - pilot->stride / root, -2.0 / 3);
    }
    return window;
}

static struct phase_window reference(const struct phase *phase, const struct phase_window *last)
{
    (void)phase;
    return *last;
}

static double reference_excess(const struct phase *phase, const struct phase_window *ideal)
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

static bool inspect(const struct phase *phase, const struct sampler *sampler, struct signs *signs)
{
    struct configuration now = sampler->system.configuration;
    uint32_t count = phase->composition.total;
    if (count < FEWEST_FOR_PHASES ||
        count * phase->core_volume < thinnest_solid * cell_volume(&now.cell))
        return false;
    signs->order = bond_order(now, count);
    if ((sampler->sweeps - sampler->earlier_sweep) * state_sweep_worth(&sampler->state) <
        SWEEPS_FOR_MOBILITY)
        return false;
    signs->mobility = sampler_mobility(sampler);
    return true;
}

static const struct mishap *judge(const struct phase *phase, const struct phase_window *window,
                                  const double *marks, struct signs signs)
{
    /* Particles that pass through each other can be dense, and yet as uneven as an ideal gas. */
    struct fluid_signs all = {&phase->composition, fmin(1, phase_crowding(phase, window)),
                              signs.mobility, signs.order, .structure = marks[STRUCTURE]};
    for (int s = 0; s < phase->composition.species; s++)
        all.segregation[s] = marks[FIRST_SEGREGATION + s];
    return fluid_mishap(&all, nullptr);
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
