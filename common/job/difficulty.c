#include "common/job/difficulty.h"

#include <math.h>

/* Counting holes costs e times more for each kT of rarity, and growing them saves less and less.
 * Together they cost least near this rarity. */
static const double best_rarity = 8, longest_widom_step = 0.9;

/* Fitted to cavities and solutes in Lennard-Jones liquids: soft particles leave fewer holes than
 * the spheres of their equation of state would, and a soft solute fits into smaller ones. */
static const double soft_fluid_diameter = 1.06, soft_solute_radius = 0.95;

/* Fitted to wells up to 20 kT deep, in Lennard-Jones gases and liquids. */
static const double sites_an_area = 14, filled_a_packing = 1.6, felt_depth = 0.75;
static const double narrowing_width = 1.2, well_stiffness = 14, slowing_power = 0.6;

/* The fluid as spheres, beside a hole. */
struct crowd {
    double density, packing, diameter;
    double repulsion; /* what the spheres add to p / (density kT) */
    double pressure;  /* over kT */
};

static struct crowd crowd_around(const struct system_spec *system, double radius)
{
    /* The outline of a polar molecule is larger than the room that it takes. */
    static const double densest_atoms = 0.6, densest_molecules = 0.38;
    struct rough_fluid spheres = rough_fluid_of(&system->fluid, system_spec_kt(system));
    double hole = system->pressure ? system_spec_hole(system) : radius;
    double volume = pow(system->box.length, 3);
    double open = fmax(volume / 3, volume - 4 * M_PI / 3 * pow(hole, 3));
    struct crowd crowd = {.density = (double)system->fluid.particles / open};
    crowd.packing = fmin(system->fluid.molecular ? densest_molecules : densest_atoms,
                         crowd.density * spheres.sphere);
    crowd.diameter = cbrt(6 / M_PI * crowd.packing / crowd.density);
    crowd.repulsion = (4 - 2 * crowd.packing) * crowd.packing / pow(1 - crowd.packing, 3);
    crowd.pressure =
        system->pressure
            ? system->pressure / system_spec_pressure_unit(system)
            : crowd.density * fmax(0, 1 + crowd.repulsion - spheres.attraction * crowd.density);
    return crowd;
}

/* What is at the origin, toward the mean particle. */
struct guest_sphere {
    double radius; /* that the centres keep */
    double depth;  /* in kT, of a Lennard-Jones well that would attract as much */
};

static struct guest_sphere guest_at_end(const struct system_spec *system, int end)
{
    const struct fluid_spec *fluid = &system->fluid;
    struct guest_sphere guest = {system->radius[end], 0};
    double kt = system_spec_kt(system);
    for (int s = 0; s < fluid->listed && system->solute[end] != NO_SPECIES; s++) {
        const struct potential_spec *pair = fluid_spec_pair(fluid, system->solute[end], s);
        double share = (double)fluid->count[s] / (double)fluid->particles;
        guest.radius += share * (pair->core ? rough_diameter(pair, kt) : pair->sigma) *
                        (pair->hard ? 1 : soft_solute_radius);
        if (pair->sigma)
            guest.depth += share * potential_spec_attraction(pair) / kt /
                           (16 * M_PI / 9 * pow(pair->sigma, 3));
    }
    return guest;
}

static struct guest_sphere guest_at(const struct system_spec *system, double share)
{
    struct guest_sphere from = guest_at_end(system, 0), to = guest_at_end(system, 1);
    return (struct guest_sphere){(1 - share) * from.radius + share * to.radius,
                                 (1 - share) * from.depth + share * to.depth};
}

/* The first layer around the guest, as Langmuir's sites that its well fills. */
struct layer {
    double bound;      /* particles */
    double enrichment; /* over a layer without a well */
    double width;      /* the distance from such a layer, in kT of work */
};

static struct layer layer_around(struct guest_sphere guest, const struct crowd *crowd)
{
    if (!crowd->packing)
        return (struct layer){0};
    double sites = sites_an_area * pow(guest.radius / crowd->diameter, 2);
    double bare = filled_a_packing * crowd->packing;
    double filled = bare / (bare + (1 - bare) * exp(-felt_depth * guest.depth));
    double filling = 2 * sqrt(sites) * (asin(sqrt(filled)) - asin(sqrt(bare)));
    double narrowing = narrowing_width * sqrt(sites * filled) * log1p(guest.depth / 2);
    return (struct layer){sites * filled, filled / bare, hypot(filling, narrowing)};
}

static bool starts_bare(const struct system_spec *system)
{
    return !system->radius[0] && system->solute[0] == NO_SPECIES &&
           (system->radius[1] || system->solute[1] != NO_SPECIES);
}

/* Scaled-particle theory with the true pressure, as Pierotti has it. */
double change_rarity(const struct system_spec *system, double share)
{
    struct guest_sphere guest = guest_at(system, share);
    struct crowd crowd = crowd_around(system, guest.radius);
    bool soft = !system->fluid.molecular && !fluid_spec_pair(&system->fluid, 0, 0)->hard;
    double swelling = soft ? soft_fluid_diameter : 1;
    double packing = crowd.packing * pow(swelling, 3), diameter = crowd.diameter * swelling;
    double gap = fmax(0, guest.radius - diameter / 2);
    double work = crowd.pressure * 4 * M_PI / 3 * pow(gap, 3);
    if (packing) {
        double y = packing / (1 - packing), size = 2 * gap / diameter;
        work += -log1p(-packing) + 3 * y * size + (3 + 4.5 * y) * y * size * size;
    }
    return work + pow(layer_around(guest, &crowd).width, 2) / 8;
}

/* A sphere that grows by dR in a medium with the shear modulus G does the work 8 pi G R dR^2, whose
 * variance is twice that. G is fitted to Lennard-Jones fluids. A well drags its layer along too. */
double change_length(const struct system_spec *system, double from, double to)
{
    enum { PIECES = 8 };
    double length = 0;
    for (int i = 0; i < PIECES; i++) {
        struct guest_sphere one = guest_at(system, from + (to - from) * i / PIECES);
        struct guest_sphere next = guest_at(system, from + (to - from) * (i + 1) / PIECES);
        double radius = (one.radius + next.radius) / 2;
        struct crowd crowd = crowd_around(system, radius);
        double modulus = crowd.density * (0.5 + 3 * crowd.repulsion);
        struct layer before = layer_around(one, &crowd), after = layer_around(next, &crowd);
        double stiffness = 16 * M_PI * modulus * radius;
        if (after.bound)
            stiffness += well_stiffness * after.bound * pow(next.depth / radius, 2);
        length += hypot(sqrt(stiffness) * (next.radius - one.radius), after.width - before.width);
    }
    return length;
}

double change_slowness(const struct system_spec *system)
{
    double most = 1;
    for (int end = 0; end < 2; end++) {
        struct guest_sphere guest = guest_at_end(system, end);
        struct crowd crowd = crowd_around(system, guest.radius);
        most = fmax(most, layer_around(guest, &crowd).enrichment);
    }
    return pow(most, slowing_power);
}

double change_widom_step(const struct system_spec *system)
{
    if (!starts_bare(system) || system->fluid.molecular)
        return 0;
    double low = 0, high = longest_widom_step;
    for (int halving = 0; halving < 24; halving++) {
        double share = (low + high) / 2;
        *(change_rarity(system, share) < best_rarity ? &low : &high) = share;
    }
    return low;
}
