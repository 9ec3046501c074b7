#include "worker/kernel/matter.h"

#include <string.h>

static void init(struct matter *matter, const struct kernel *kernel, const struct state *state)
{
    molecules_init(&matter->molecules, kernel, state, EWALD_ACCURACY);
}

static void free_molecules(struct matter *matter)
{
    molecules_free(&matter->molecules);
}

static struct configuration configuration(struct matter *matter)
{
    return matter->molecules.configuration;
}

static void resize(struct matter *matter, double length)
{
    matter->molecules.configuration.box_length = length;
    matter->molecules.fresh = false;
}

static void place(struct matter *matter, struct configuration given)
{
    struct molecules *molecules = &matter->molecules;
    struct configuration *own = &molecules->configuration;
    memmove(own->points, given.points, molecules->state->mobile.total * sizeof *own->points);
    memmove(own->orientations, given.orientations, molecules->count * sizeof *own->orientations);
    resize(matter, given.box_length);
}

static double box_length(const struct matter *matter)
{
    return matter->molecules.configuration.box_length;
}

static struct pair_sums total(struct matter *matter)
{
    return molecules_refresh(&matter->molecules);
}

static double running_energy(struct matter *matter)
{
    return total(matter).energy;
}

static double total_operations(const struct matter *matter)
{
    return 1.3 * molecules_force_operations(&matter->molecules);
}

static struct configuration begin_moves(struct matter *matter)
{
    molecules_refresh(&matter->molecules);
    return configuration(matter);
}

static int species_of(const struct matter *matter, uint32_t molecule)
{
    return composition_species_of(&matter->molecules.state->mobile, molecule);
}

static double near_energy(struct matter *matter, uint32_t molecule, struct pose pose)
{
    return molecules_near_energy(&matter->molecules, species_of(matter, molecule), pose, molecule,
                                 HOPELESS_REPULSION);
}

static double far_energy(struct matter *matter, uint32_t molecule, struct pose pose)
{
    return molecules_far_energy(&matter->molecules, species_of(matter, molecule), pose, molecule);
}

static void set_pose(struct matter *matter, uint32_t molecule, struct pose pose)
{
    molecules_set_pose(&matter->molecules, molecule, pose);
}

static double near_operations(const struct matter *matter)
{
    return molecules_near_operations(&matter->molecules, species_of(matter, 0));
}

static void fields(const struct record *record, struct matter *matter)
{
    struct molecules *molecules = &matter->molecules;
    size_t count = molecules->count;
    record_array(record, "points", ELEMENT_UINT32, molecules->configuration.points, 3 * count);
    record_array(record, "orientations", ELEMENT_FLOAT64, molecules->configuration.orientations,
                 4 * count);
    record_array(record, "motions", ELEMENT_FLOAT64, molecules->motion, 6 * count);
}

const struct matter_kind molecular_matter = {
    .init = init,
    .free = free_molecules,
    .configuration = configuration,
    .place = place,
    .box_length = box_length,
    .resize = resize,
    .total = total,
    .running_energy = running_energy,
    .total_operations = total_operations,
    .begin_moves = begin_moves,
    .near_energy = near_energy,
    .far_energy = far_energy,
    .set_pose = set_pose,
    .near_operations = near_operations,
    .fields = fields,
    .holds_solute = true,
    .sweep_worth = 4,
};
