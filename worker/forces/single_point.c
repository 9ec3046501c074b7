#include "worker/forces/single_point.h"

#include "common/constants.h"
#include "worker/forces/system.h"
#include "worker/model/virtual_sites.h"

/* Where kT is 1 kJ/mol. */
constexpr double TEMPERATURE = 1 / KJ_PER_MOL_AND_KELVIN;

static struct single_point sum_terms(struct system *system)
{
    double of[TERMS];
    for (enum term_type type = 0; type < TERMS; type++)
        of[type] = system_term_energy(system, type);
    return (struct single_point){
        .bond = of[TERM_BONDS],
        .angle = of[TERM_ANGLES],
        .dihedral = of[TERM_DIHEDRALS],
        .vdw = of[TERM_INTERNAL_LJ] + of[TERM_LENNARD_JONES],
        .coulomb = of[TERM_INTERNAL_COULOMB] + of[TERM_EWALD_REAL] + of[TERM_EWALD_WAVES] +
                   of[TERM_EWALD_MESH] + of[TERM_EWALD_FLEXIBLE],
    };
}

static struct single_point evaluate(const struct topology *topology, const struct vector *positions,
                                    struct cell cell, double cutoff)
{
    struct interactions interactions;
    interactions_of_topology(&interactions, topology, TEMPERATURE, cutoff);

    struct state state = state_of_topology(&interactions, cell);
    state.is_ideal = isinf(cutoff);
    interactions.ewald = ewald_choose(state.mobile.total, FINEST_EWALD_ACCURACY);

    struct system system;
    system_init(&system, kernel_selected(), &state, false);
    struct point *points = system.configuration.points;
    for (uint32_t atom = 0; atom < state.mobile.total; atom++)
        points[atom] = cell_point(&cell, (struct point){}, positions[atom]);
    struct single_point energies = {.coulomb = NAN};
    if (virtual_sites_place(topology, &cell, points))
        energies = sum_terms(&system);
    system_free(&system);
    interactions_free(&interactions);
    return energies;
}

struct single_point single_point_in_cell(const struct topology *topology,
                                         const struct vector *positions, struct cell cell,
                                         double cutoff)
{
    return evaluate(topology, positions, cell, cutoff);
}

/* All atoms become one molecule of an ideal gas, in a cell so large that no image is nearer. */
struct single_point single_point_in_vacuum(const struct topology *topology,
                                           const struct vector *positions)
{
    struct molecule_type all = topology_merged(topology);
    struct topology merged = *topology;
    merged.types = &all;
    merged.blocks = &(struct molecule_block){.count = 1};
    merged.type_count = merged.block_count = 1;
    double reach = 0;
    for (uint32_t atom = 0; atom < all.atom_count; atom++)
        reach = fmax(reach, sqrt(length_squared(plus(positions[atom], -1, positions[0]))));
    struct single_point energies =
        evaluate(&merged, positions, cube(4 * (reach + LONGEST_SITE_OFFSET)), INFINITY);
    molecule_free(&all);
    return energies;
}
