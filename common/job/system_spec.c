#include "common/job/system_spec.h"

#include "common/job/outline.h"

#include <math.h>

/* In particles a sigma^3. */
static const double thin_packing = 0.2;

double system_spec_hole(const struct system_spec *system)
{
    const struct fluid_spec *fluid = &system->fluid;
    double hole = fmax(system->radius[0], system->radius[1]);
    for (int state = 0; state < 2; state++)
        for (int s = 0; s < fluid->listed && system->solute[state] != NO_SPECIES; s++)
            if (fluid->count[s] && !fluid->count[system->solute[state]])
                hole = fmax(hole, fluid_spec_pair(fluid, system->solute[state], s)->core);
    return hole;
}

bool system_spec_needs_stages(const struct system_spec *system)
{
    const struct fluid_spec *fluid = &system->fluid;
    double packing =
        (double)fluid->particles * pow(fluid_spec_size(fluid, NO_SPECIES) / system->box.length, 3);
    bool polar = false;
    for (int state = 0; state < 2; state++)
        polar |= system->solute[state] != NO_SPECIES &&
                 species_polarity(&fluid->species[system->solute[state]], &system->scales) >
                     system_spec_kt(system);
    return polar && fluid_spec_sites(fluid, site_is_charged) && packing > thin_packing;
}

double system_spec_kt(const struct system_spec *system)
{
    return system->scales.temperature ? system->scales.temperature : 1;
}

double system_spec_pressure_unit(const struct system_spec *system)
{
    const struct scales *scales = &system->scales;
    if (scales->units == UNITS_REDUCED)
        return system_spec_kt(system);
    return scales->temperature ? scales->temperature * MEGAPASCAL_A_KELVIN_PER_CUBIC_ANGSTROM : NAN;
}

double system_spec_half_box(const struct system_spec *system)
{
    return system->box_is_open ? INFINITY : system->box.room / 2;
}
