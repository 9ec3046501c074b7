#include "common/job/admit.h"

#include "common/job/outline.h"
#include "common/job/system_json.h"

#include <math.h>

/* All pairs are summed, and a trajectory of this many takes about a task. */
enum { MOST_MOLECULAR_SITES = 100000 };

/* Coordinates are 32-bit fractions of the box, and pair terms single precision: within these
 * bounds neither shows in a result. */
static const double longest_box_in_sigma = 1e4, least_solute_in_boxes = 5e-6;
static const struct range reduced_temperatures = {0.01, 1e6, false};

/* Hard spheres start at random, and so jam long before they are close packed. */
static const double densest_hard_spheres = 1.05;

static void check_temperature(const struct system_spec *system, const struct fields *fields)
{
    const struct fluid_spec *fluid = &system->fluid;
    for (int a = 0; a < fluid->species_count; a++)
        for (int b = a; b < fluid->species_count; b++) {
            double epsilon = fluid_spec_pair(fluid, a, b)->epsilon;
            double reduced = epsilon ? system->scales.temperature / epsilon : 1;
            if (reduced < reduced_temperatures.least || reduced > reduced_temperatures.most)
                fields_refuse(fields, "temperature",
                              "temperature over the epsilon of %s is %.4g, and must be from %g to "
                              "%g.",
                              fluid->key[b] ? fluid->key[b] : "a pair", reduced,
                              reduced_temperatures.least, reduced_temperatures.most);
        }
}

static const char *half_box_in_words(const struct system_spec *system)
{
    return system->pressure ? "half the smallest box to be expected at this pressure"
                            : "half the box length";
}

static void check_cavity(const struct system_spec *system, const struct fields *fields, int state)
{
    const char *key = system_spec_end_key(system, state);
    if (system->radius[state] >= system->box.room / 2)
        fields_refuse(fields, key,
                      "The cavity does not fit: %s is %.10g, and must be below %s, %.4g. Use more "
                      "particles.",
                      key, system->radius[state], half_box_in_words(system), system->box.room / 2);
}

/* A solute acts through its nearest image alone, so its soft edge may pass the side of the box. */
static void check_solute(const struct system_spec *system, const struct fields *parent, int state)
{
    const struct fluid_spec *fluid = &system->fluid;
    int species = system->solute[state];
    if (species == NO_SPECIES || fluid->count[species])
        return;
    struct fields fields = potential_fields(parent, system_spec_end_key(system, state));
    const char *key = fields_get(&fields, "sigma") ? "sigma" : NULL;
    double size = fluid_spec_size(fluid, species),
           least = least_solute_in_boxes * system->box.length;
    if (size >= system->box.room / 2)
        fields_refuse(&fields, key,
                      "The solute does not fit: it keeps the fluid %.10g away, which must be less "
                      "than %s, %.10g. Use more particles.",
                      size, half_box_in_words(system), system->box.room / 2);
    if (size && size < least)
        fields_refuse(&fields, key,
                      "The solute must be at least %.3g in size, or not interact at all.", least);
}

static const char *box_key(const struct system_spec *system)
{
    if (system->box_is_open)
        return system->pressure ? "pressure" : "particles";
    return system->density ? "density" : "box_length";
}

static double core_volume(const struct potential_spec *potential, const void *context)
{
    (void)context;
    return pow(potential->core, 3);
}

static void check_packing(const struct system_spec *system, const struct fields *fields)
{
    const struct fluid_spec *fluid = &system->fluid;
    int last = system->solute[1];
    bool one_more = last != NO_SPECIES && fluid->count[last];
    double volume = pow(system->box.length, 3) - 4 * M_PI / 3 * pow(system_spec_hole(system), 3);
    double density =
        (double)(fluid->particles + one_more) * fluid_spec_mean(fluid, core_volume, NULL) / volume;
    bool hard = fluid_spec_pair(fluid, 0, 0)->hard;
    if (density > (hard ? densest_hard_spheres : M_SQRT2))
        fields_refuse(fields, box_key(system),
                      "The particles cannot be packed: there would be %.4g in a volume of sigma^3 "
                      "that is open to them, and %s is %.4g. Lower the %s.",
                      density, hard ? "the limit for hard spheres" : "close packing",
                      hard ? densest_hard_spheres : M_SQRT2,
                      system->pressure ? "pressure" : "density");
}

/* Hard spheres are packed closest where neighbours touch. */
static void check_crystal(const struct system_spec *system, const struct fields *fields)
{
    const struct fluid_spec *fluid = &system->fluid;
    const struct potential_spec *potential = fluid_spec_pair(fluid, 0, 0);
    struct lattice_box box;
    lattice_fit(whole_spec_lattice(&system->whole), fluid->particles, &box);
    double spacing = box.spacing * system->box.length / potential->core;
    double least = potential->hard ? 1.001 : 0.5;
    if (spacing < least)
        fields_refuse(
            fields, box_key(system),
            "Neighbours on this lattice would be %.4g sigma apart, and must be %g at least. "
            "Lower the %s.",
            spacing, least, system->pressure ? "pressure" : "density");
    double half = system->box.length * fmin(box.sides[0], fmin(box.sides[1], box.sides[2])) / 2;
    struct fields cut = potential_fields(fields, fluid->has_species ? "interactions" : "potential");
    if (potential->is_cut && potential->cutoff > 1.1 * half)
        fields_refuse(
            &cut, "cutoff",
            "cutoff is %.10g, but half the crystal's box will be about %.3g. Lower it, or "
            "use more particles.",
            potential->cutoff, half);
}

static void check_box(const struct system_spec *system, const struct fields *fields)
{
    const struct fluid_spec *fluid = &system->fluid;
    double size = fluid_spec_size(fluid, NO_SPECIES);
    if (!size)
        return;
    /* A potential that the job cannot cut reaches a little past its sigma. */
    double least = fluid->has_species || fluid_spec_pair(fluid, 0, 0)->is_cut ? 2 : 2.25;
    double shortest = system->box.room / size, longest = system->box.length / size;
    if (shortest < least || longest > longest_box_in_sigma)
        fields_refuse(fields, box_key(system),
                      "The box %s %.4g sigma long, and must be from %g to %g sigma. Change %s or "
                      "particles.",
                      system->box_is_open ? "would get" : "is",
                      shortest < least ? shortest : longest, least, longest_box_in_sigma,
                      box_key(system));
}

static void check_molecules(const struct system_spec *system, const struct fields *fields)
{
    const struct fluid_spec *fluid = &system->fluid;
    long sites = fluid_spec_sites(fluid, NULL);
    if (sites > MOST_MOLECULAR_SITES)
        fields_refuse(fields, fields_get(fields, "particles") ? "particles" : "fluid",
                      "The fluid has %ld sites, and the limit is %d: use at most %ld particles.",
                      sites, MOST_MOLECULAR_SITES, MOST_MOLECULAR_SITES * fluid->particles / sites);
    for (int s = 0; s < fluid->species_count; s++) {
        double length = species_diameter(&fluid->species[s]);
        int end = system->solute[1] == s;
        if (length && length + fluid_spec_pair(fluid, s, s)->sigma / 2 >= system->box.room / 2)
            fields_refuse(fields, s < fluid->listed ? "fluid" : system_spec_end_key(system, end),
                          "A molecule does not fit: it reaches %.4g, which must be less than %s, "
                          "%.4g. Use more particles.",
                          length + fluid_spec_pair(fluid, s, s)->sigma / 2,
                          half_box_in_words(system), system->box.room / 2);
    }
}

void system_admit(const struct system_spec *system, const struct fields *fields)
{
    check_temperature(system, fields);
    if (system->fluid.molecular)
        check_molecules(system, fields);
    for (int state = 0; state < 2; state++) {
        check_cavity(system, fields, state);
        check_solute(system, fields, state);
    }
    if (whole_spec_lattice(&system->whole))
        check_crystal(system, fields);
    else
        check_packing(system, fields);
    check_box(system, fields);
}
