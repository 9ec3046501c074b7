#include "common/job/fluid_spec.h"

#include "common/job/outline.h"

#include <math.h>

double fluid_spec_mean(const struct fluid_spec *fluid,
                       double (*of)(const struct potential_spec *, const void *context),
                       const void *context)
{
    double sum = 0;
    for (int a = 0; a < fluid->listed; a++)
        for (int b = 0; b < fluid->listed; b++)
            sum += (double)(fluid->count[a] * fluid->count[b]) *
                   of(fluid_spec_pair(fluid, a, b), context);
    return sum / pow((double)fluid->particles, 2);
}

/* The potential with the largest sigma between a species and those that the fluid holds. */
static const struct potential_spec *widest_pair(const struct fluid_spec *fluid, int species)
{
    static const struct potential_spec none = {.type = POTENTIAL_IDEAL};
    const struct potential_spec *widest = &none;
    for (int a = 0; a < fluid->species_count; a++)
        for (int b = 0; b < fluid->listed; b++) {
            const struct potential_spec *pair = fluid_spec_pair(fluid, a, b);
            bool meant = species == NO_SPECIES ? fluid->count[a] > 0 : a == species;
            if (meant && fluid->count[b] && pair->sigma > widest->sigma)
                widest = pair;
        }
    return widest;
}

double fluid_spec_size(const struct fluid_spec *fluid, int species)
{
    return widest_pair(fluid, species)->sigma;
}

double fluid_spec_cutoff(const struct fluid_spec *fluid, int species)
{
    return widest_pair(fluid, species)->cutoff;
}

double fluid_spec_mass(const struct fluid_spec *fluid)
{
    double sum = 0;
    for (int s = 0; s < fluid->listed; s++) {
        if (fluid->count[s] && !fluid->species[s].mass)
            return 0;
        sum += (double)fluid->count[s] * fluid->species[s].mass;
    }
    return sum ? sum / (double)fluid->particles : 0;
}

bool fluid_spec_is_hard(const struct fluid_spec *fluid)
{
    bool hard = false;
    FOR_PAIRS (fluid, a, b)
        hard |= fluid->pair[a][b].hard;
    return hard;
}

long fluid_spec_sites(const struct fluid_spec *fluid, bool (*counts)(const struct site_spec *))
{
    long sites = 0;
    for (int s = 0; s < fluid->listed; s++)
        for (int i = 0; i < fluid->species[s].site_count; i++)
            sites += !counts || counts(&fluid->species[s].sites[i]) ? fluid->count[s] : 0;
    return sites;
}

double fluid_spec_diameter(const struct fluid_spec *fluid)
{
    double diameter = 0;
    for (int s = 0; s < fluid->species_count; s++)
        diameter = fmax(diameter, species_diameter(&fluid->species[s]));
    return diameter;
}
