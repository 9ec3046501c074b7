#include "worker/measure/observe.h"

#include <complex.h>
#include <gsl/gsl_sf_bessel.h>

static double complex wave(uint32_t coordinate)
{
    enum { PHASE_BITS = 8, PHASES = 1 << PHASE_BITS };
    static double complex waves[PHASES];
    for (int i = waves[0] ? PHASES : 0; i < PHASES; i++)
        waves[i] = cexp(2 * M_PI * I * (i + 0.5) / PHASES);
    return waves[coordinate >> (32 - PHASE_BITS)];
}

/* The sum of exp(i k x) over some particles, for the longest wave along each axis. */
struct amplitudes {
    double complex along[3];
};

/* The mean over the axes of |a - s b|^2. */
static double intensity(const struct amplitudes *a, double s, const struct amplitudes *b)
{
    double sum = 0;
    for (int axis = 0; axis < 3; axis++) {
        double complex amplitude = a->along[axis] - s * b->along[axis];
        sum += creal(amplitude * conj(amplitude));
    }
    return sum / 3;
}

/* What the fluid would add if it filled a hole at the origin. */
static double hole_amplitude(const struct state *state, double box_length)
{
    double radius = field_core_radius(state_main_field(state), 1),
           kr = 2 * M_PI * radius / box_length;
    double density = state_particles(state) / state_open_volume(state, box_length);
    return kr ? density * sphere_volume(radius) * 3 * gsl_sf_bessel_j1(kr) / kr : 0;
}

void observe_structure(double *row, double weight, const struct state *state,
                       struct configuration configuration)
{
    const struct composition *mobile = &state->mobile;
    struct amplitudes own[MAX_FLUID_SPECIES] = {0}, all = {0}, filler = {{-1, -1, -1}};
    FOR_PARTICLES (mobile, s, i) {
        struct point at = configuration.points[i];
        own[s].along[0] += wave(at.x);
        own[s].along[1] += wave(at.y);
        own[s].along[2] += wave(at.z);
    }
    for (int s = 0; s < mobile->species; s++)
        for (int axis = 0; axis < 3; axis++)
            all.along[axis] += own[s].along[axis];
    double hole = hole_amplitude(state, configuration.cell.length);
    row[STRUCTURE_FACTOR] += weight * intensity(&all, hole, &filler) / mobile->total;
    for (int s = 0; s < mobile->species; s++) {
        double share = (double)mobile->count[s] / mobile->total;
        if (share > 0 && share < 1)
            row[SEGREGATION + s] +=
                weight * intensity(&own[s], share, &all) / (mobile->count[s] * (1 - share));
    }
}

static void add_radii(double *bins, double range, const struct view *view)
{
    for (uint32_t i = 0; i < view->count; i++) {
        double bin = RADIAL_BINS / range * sqrt(length_squared(view->positions[i]));
        if (bin < RADIAL_BINS)
            bins[(int)bin]++;
    }
}

/* Integrating the virial beyond the cut-off by parts gives the jump there and the tail energy. */
static double pressure_of(const struct state *state, double virial, double box_length)
{
    double volume = state_open_volume(state, box_length);
    double free = state->mobile.total + (state->solute_is_free && !state->solute_is_ghost);
    return (fmax(free, state_particles(state)) + virial / 3) / volume +
           (state->tail.energy + state->tail.jump) / (volume * volume);
}

double observe(struct observer *observer, const struct map *map)
{
    enum { TO_OBSERVE_A_PARTICLE = 60 };
    struct tally *tally = observer->tally;
    struct system *system = &observer->sampler->system;
    const struct state *state = system->state;
    struct view *seen = &observer->seen;
    struct totals sums = system_totals(system);
    struct configuration configuration = system->configuration;
    observer_see(observer, tally->observables.samples);
    tally->overlaps += system_has_overlaps(system);

    double box = tally->box_length = configuration.cell.length, volume = cubed(box);
    double growth = volume / cubed(state->cell.length);
    double weight = state->solute_is_ghost ? 1 / growth : 1;
    double *row = blocks_next(&tally->observables);
    row[EXCESS_WEIGHT] += weight - 1;
    row[EXPANSION] += weight * (growth - 1);
    row[ENERGY] += weight * (sums.energy + state->tail.energy / volume) / state_particles(state);
    row[PRESSURE] += weight * pressure_of(state, sums.virial, box);
    observe_structure(row, weight, state, configuration);

    add_radii(tally->radial, tally->radial_range, seen);
    if (map) {
        map_apply(map, observer->direction, seen);
        add_radii(tally->radial_mapped, tally->radial_range, seen);
    }
    return state->mobile.total * TO_OBSERVE_A_PARTICLE + system_energy_operations(system);
}
