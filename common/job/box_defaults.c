#include "common/job/box_defaults.h"

#include "common/job/whole_guess.h"

#include <math.h>

/* In sigma. At a given pressure no default cut-off is longer: the tail correction is then as good
 * as the pairs themselves, and a large box does not become quadratic. */
static const double longest_default_cutoff = 5;

static struct box_guess box_of(const struct system_spec *system)
{
    if (system->pressure && system->whole.count < MOST_PHASES)
        return box_guess(&system->fluid, system_spec_kt(system),
                         system->pressure / system_spec_pressure_unit(system),
                         4 * M_PI / 3 * pow(system_spec_hole(system), 3), system->start);
    double length = system->density ? cbrt((double)system->fluid.particles / system->density)
                                    : system->box_length;
    return (struct box_guess){.length = length, .room = length, .bare_room = length};
}

/* Where a shell of neighbours lies on the cut-off, its pairs jump in and out however little they
 * move, and no springs make such a crystal an Einstein crystal. At a melting point the shells are
 * blurred. */
static double off_the_shells(const struct system_spec *system, double cutoff)
{
    const struct lattice *lattice = whole_spec_lattice(&system->whole);
    struct lattice_box box;
    if (system->whole.count != 1 || !lattice ||
        !lattice_fit(lattice, system->fluid.particles, &box))
        return cutoff;
    double spacing = box.spacing * system->box.length;
    return spacing * lattice_gap_below(lattice, cutoff / spacing);
}

double cutoff_to_quote(double cutoff)
{
    double scale = pow(10, 2 - floor(log10(cutoff)));
    return floor(cutoff * scale) / scale;
}

double default_cutoff(const struct system_spec *system)
{
    double half_box = system->box.bare_room / 2, size = 0;
    for (int s = 0; s < system->fluid.species_count; s++)
        size = fmax(size, fluid_spec_size(&system->fluid, s));
    if (!system->box_is_open || !size)
        return fmax(fmin(size, half_box), off_the_shells(system, half_box));
    double usual =
        fmax(size, off_the_shells(system, fmin(half_box, longest_default_cutoff * size)));
    return fmax(size, cutoff_to_quote(usual));
}

void guess_box(struct system_spec *system)
{
    if (system->whole.count)
        whole_guess(system, box_of(system));
    else
        system->box = box_of(system);
}
