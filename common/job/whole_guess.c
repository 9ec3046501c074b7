#include "common/job/whole_guess.h"

#include "common/job/mixing.h"
#include "common/memory.h"

#include <math.h>
#include <stdlib.h>

/* The packings at which hard spheres freeze and melt. Softer particles freeze earlier. */
static const double freezing = 0.494, softer_freezing = 0.46, melting = 0.545;
static const double close_packing = M_PI / 3 / M_SQRT2;

/* Around the critical point, a search starts no nearer to it than these packings. */
static const double thinnest_liquid = 0.3, densest_vapour = 0.025;

/* How much smaller than guessed a volume may turn out. */
static const double volume_doubt = 1.2;

/* Over the guessed critical temperature. */
static const double hot_for_atoms = 1.17, hot_for_molecules = 1.35;

struct search {
    const struct system_spec *system;
    struct fluid_spec fluid; /* a copy that shares its tables */
    struct rough_fluid rough;
    double kt, pressure; /* that over kT */
};

static struct search *search_of(const struct system_spec *system)
{
    struct search *search = allocate(1, sizeof *search);
    search->system = system;
    search->fluid = system->fluid;
    return search;
}

static void set_temperature(struct search *search, double kt)
{
    const struct system_spec *system = search->system;
    struct scales scales = system->scales;
    scales.temperature = search->kt = kt;
    if (search->fluid.molecular)
        mixing_make_pairs(&search->fluid, &scales);
    search->rough = rough_fluid_of(&search->fluid, kt);
    search->pressure =
        system->pressure / system_spec_pressure_unit(system) * system_spec_kt(system) / kt;
}

/* Where a condition starts to hold, between two positive bounds. */
static double threshold(bool (*holds)(struct search *, double), struct search *search, double low,
                        double high)
{
    while (high > 1.001 * low) {
        double middle = sqrt(low * high);
        *(holds(search, middle) ? &high : &low) = middle;
    }
    return high;
}

static double fluid_pressure(struct rough_fluid rough, double packing)
{
    double density = packing / rough.sphere;
    return density * ((1 + packing * (1 + packing * (1 - packing))) / pow(1 - packing, 3) -
                      rough.attraction * density);
}

/* Newton's method comes to the liquid from above and to the vapour from below. 0 if it passes the
 * critical packing, or the end of the branch. */
static double packing_at(struct rough_fluid rough, double pressure, bool liquid)
{
    enum { STEPS = 12 };
    double packing = liquid ? 0.7 : pressure * rough.sphere;
    for (int step = 0; step < STEPS; step++) {
        double own = fluid_pressure(rough, packing);
        double slope = (fluid_pressure(rough, 1.0001 * packing) - own) / (0.0001 * packing);
        if (!(slope > 0) || liquid != (packing > ROUGH_CRITICAL_PACKING))
            return 0;
        packing = fmin(0.9, packing - (own - pressure) / slope);
    }
    return packing;
}

static bool condenses(struct search *search, double pressure)
{
    struct rough_fluid rough = search->rough;
    double liquid = packing_at(rough, pressure, true), vapour = packing_at(rough, pressure, false);
    return !vapour || (liquid && rough_gibbs(rough, log(liquid / rough.sphere), pressure) <
                                     rough_gibbs(rough, log(vapour / rough.sphere), pressure));
}

static bool boils(struct search *search, double kt)
{
    set_temperature(search, kt);
    return !condenses(search, search->pressure);
}

static double freezing_packing(const struct search *search)
{
    return fluid_spec_is_hard(&search->fluid) ? freezing : softer_freezing;
}

static bool melts(struct search *search, double kt)
{
    set_temperature(search, kt);
    return fluid_pressure(search->rough, freezing_packing(search)) > search->pressure;
}

/* By the free volume of a crystal of hard spheres, in the same mean field. */
static bool crystal_resists(struct search *search, double packing)
{
    double density = packing / search->rough.sphere;
    return density * (3 / (1 - packing / close_packing) - search->rough.attraction * density) >
           search->pressure;
}

static double packing_of(struct search *search, const struct phase_spec *phase, bool has_crystal)
{
    if (phase->lattice)
        return search->system->whole.count == 1
                   ? threshold(crystal_resists, search, melting, 0.99 * close_packing)
                   : melting;
    if (has_crystal)
        return freezing_packing(search);
    double packing = packing_at(search->rough, search->pressure, !phase->is_vapour);
    return phase->is_vapour ? fmin(densest_vapour, packing ? 0.8 * packing : 1)
                            : fmax(thinnest_liquid, packing);
}

static void guess_boxes(struct system_spec *system)
{
    struct whole_spec *whole = &system->whole;
    bool has_crystal = whole_spec_lattice(whole);
    struct search *search = search_of(system);
    set_temperature(search, whole->finds_temperature
                                ? threshold(has_crystal ? melts : boils, search, 1e-6, 1e9)
                                : system_spec_kt(system));
    if (!system->pressure && !has_crystal)
        search->pressure =
            threshold(condenses, search, 1e-30 / search->rough.sphere, 1 / search->rough.sphere);
    for (struct phase_spec *phase = whole->phases; phase < whole->phases + whole->count; phase++)
        phase->box_length = cbrt((double)phase->particles * search->rough.sphere /
                                 packing_of(search, phase, has_crystal));
    if (whole->finds_temperature)
        system->scales.temperature = search->kt;
    if (system->fluid.molecular)
        mixing_make_pairs(&system->fluid, &system->scales);
    free(search);
}

/* Below the critical point a box has up to three densities with one pressure. Newton's method comes
 * to the vapour's from below, and to the liquid's from above, without passing it. */
static void start_on_own_side(struct system_spec *system)
{
    double kt = system_spec_kt(system), particles = (double)system->fluid.particles;
    double spheres = particles * rough_fluid_of(&system->fluid, kt).sphere;
    if (!spheres || kt >= whole_guess_hot(system))
        return;
    double packing = spheres / pow(system->box.length, 3);
    bool is_liquid = system->start == START_AUTO ? packing > ROUGH_CRITICAL_PACKING
                                                 : system->start == START_LIQUID;
    packing = is_liquid ? fmax(packing, thinnest_liquid) : fmin(packing, densest_vapour);
    double length = system->whole.phases->box_length = cbrt(spheres / packing);
    system->box.bare_room = fmin(system->box.bare_room, length / cbrt(volume_doubt));
}

/* Molecules cost as much in a vapour as in a liquid, and there their term in 1/N is small and
 * known. Half as many still fill a box that holds the cut-off. Stored jobs rely on this rule. */
static long particles_of(const struct phase_spec *phase, const struct fluid_spec *fluid)
{
    enum { FEWEST_TO_HALVE = 128 };
    return phase->is_vapour && fluid->molecular && fluid->particles >= FEWEST_TO_HALVE
               ? (fluid->particles + 1) / 2
               : fluid->particles;
}

void whole_guess(struct system_spec *system, struct box_guess given)
{
    struct whole_spec *whole = &system->whole;
    const struct lattice *lattice = whole_spec_lattice(whole);
    for (struct phase_spec *phase = whole->phases; phase < whole->phases + whole->count; phase++)
        phase->particles = particles_of(phase, &system->fluid);
    system->box = given;
    whole->phases[0].box_length = given.length;
    if (system->box_is_open && (lattice || whole->count > 1)) {
        guess_boxes(system);
        double length = whole->phases[whole_spec_dense(whole)].box_length;
        double room = length / cbrt(fluid_spec_is_hard(&system->fluid) ? 1 : volume_doubt);
        system->box = (struct box_guess){.length = length, .room = room, .bare_room = room};
    } else if (system->box_is_open) {
        start_on_own_side(system);
    }
    struct lattice_box box;
    if (lattice && lattice_fit(lattice, system->fluid.particles, &box))
        system->box.bare_room = system->box.room *=
            fmin(box.sides[0], fmin(box.sides[1], box.sides[2]));
}

/* Each species has to be so by itself, or it might gather. */
static bool is_supercritical(struct search *search, double kt)
{
    struct fluid_spec *fluid = &search->fluid;
    const long *count = search->system->fluid.count;
    for (int only = NO_SPECIES; only < fluid->listed; only++) {
        if (only != NO_SPECIES && !count[only])
            continue;
        for (int s = 0; s < fluid->listed; s++)
            fluid->count[s] = only == NO_SPECIES ? count[s] : s == only ? fluid->particles : 0;
        set_temperature(search, kt);
        if (search->rough.attraction > ROUGH_CRITICAL_ATTRACTION * search->rough.sphere)
            return false;
    }
    return true;
}

double whole_guess_hot(const struct system_spec *system)
{
    struct search *search = search_of(system);
    double critical = threshold(is_supercritical, search, 1e-12, 1e12);
    free(search);
    return critical * (system->fluid.molecular ? hot_for_molecules : hot_for_atoms);
}
