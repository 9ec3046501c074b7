#include "common/job/sweep_cost.h"

#include <math.h>

static const double seconds_a_pair = 0.35e-9;
static const double seconds_a_move = 15e-9;

/* A volume move every other sweep. */
static const double at_a_pressure = 1.4;

static double trajectory_seconds(const struct fluid_spec *fluid, double searched)
{
    /* With a mesh, a charge costs as much as with all pairs among so many. */
    static const double most_charges_met = 1400;
    static const double forces_a_sweep = 28, seconds_a_site_pair = 0.7e-9, seconds_a_charge = 70e-9;
    double charges = (double)fluid_spec_sites(fluid, site_is_charged);
    double repelling = (double)fluid_spec_sites(fluid, site_repels);
    return forces_a_sweep *
           ((charges * fmin(charges, most_charges_met) + repelling * repelling * searched) / 2 *
                seconds_a_site_pair +
            (charges + (double)fluid->particles) * seconds_a_charge);
}

double rough_sweep_worth(const struct system_spec *system)
{
    return system->fluid.molecular ? 5 : 1;
}

double rough_sweep_seconds(const struct system_spec *system, double cutoff)
{

    /* Cell lists look at a cube of a little more than three cut-offs. */
    double searched = fmin(1, pow(3.2 * cutoff / system->box.length, 3));
    if (system->fluid.molecular)
        return trajectory_seconds(&system->fluid, searched);
    double particles = (double)system->fluid.particles;
    return particles * (seconds_a_move + seconds_a_pair * particles * searched) *
           (system->pressure ? at_a_pressure : 1);
}

double seconds_a_sweep(const struct system_spec *system)
{
    return rough_sweep_seconds(system, fluid_spec_cutoff(&system->fluid, NO_SPECIES));
}

double rough_piece_seconds(const struct system_spec *system)
{
    static const double longest_of_atoms = 0.03;
    return fmin(seconds_a_sweep(system), system->fluid.molecular ? INFINITY : longest_of_atoms);
}
