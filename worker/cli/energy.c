/* deltaf energy: one configuration's energy by kind, to check that its files were read right. */
#include "common/csv.h"
#include "common/job/quantity.h"
#include "common/json.h"
#include "worker/cli/commands.h"
#include "worker/cli/display.h"
#include "worker/cli/text.h"
#include "worker/cli/topology_files.h"
#include "worker/forces/single_point.h"

constexpr double USUAL_CUTOFF = 10;   /* in Å, as in GROMACS */
constexpr double FLATTEST_BOX = 1000; /* the product of its edges over its width cubed */
constexpr double LONGEST_BOND = 4;    /* in Å, of any that is not suspect */

static const char *const terms[] = {"bond",    "angle",     "dihedral", "vdw",
                                    "coulomb", "potential", nullptr};

struct structure {
    struct topology topology;
    struct coordinates coordinates;
    struct line topology_file, coordinates_file; /* for messages */
};

static bool add_energies(json_t *result, struct single_point energy, const struct line *file)
{
    double sum = energy.bond + energy.angle + energy.dihedral + energy.vdw + energy.coulomb;
    const double values[] = {energy.bond, energy.angle,   energy.dihedral,
                             energy.vdw,  energy.coulomb, sum};
    for (int t = 0; terms[t]; t++)
        json_object_set_new(result, terms[t], json_figure(values[t]));
    json_object_set_new(result, "unit", json_string("kJ/mol"));
    return isfinite(sum) ||
           refuse_line(file, "The energy is not finite. Do two atoms lie in the same place, or "
                             "those that construct a virtual site on a line?");
}

/* `cell` is nullptr in vacuum. */
static void check_bond_lengths(const struct structure *structure, const struct cell *cell)
{
    for (struct molecule molecule = {}; topology_next_molecule(&structure->topology, &molecule);) {
        struct interaction_list bonds = molecule.type->list[CHEMICAL_BONDS];
        for (uint32_t b = 0; b < bonds.count; b++) {
            uint32_t i = molecule.first_atom + bonds.item[b].atom[0];
            uint32_t j = molecule.first_atom + bonds.item[b].atom[1];
            const struct vector *x = structure->coordinates.positions;
            struct vector bond = plus(x[j], -1, x[i]);
            bond = cell ? cell_position(cell, cell_point(cell, (struct point){}, bond)) : bond;
            if (length_squared(bond) > LONGEST_BOND * LONGEST_BOND) {
                warn_of_line(
                    &structure->coordinates_file, "long_bond",
                    "The bonded atoms %u and %u are %.1f Å apart. Are the atoms in another "
                    "order than in the topology, or is the molecule split by a box?",
                    i + 1, j + 1, sqrt(length_squared(bond)));
                return;
            }
        }
    }
}

static bool in_vacuum(json_t *result, const struct structure *structure)
{
    check_bond_lengths(structure, nullptr);
    return add_energies(
        result, single_point_in_vacuum(&structure->topology, structure->coordinates.positions),
        &structure->coordinates_file);
}

/* A `cutoff` of 0 stands for the usual one, or what fits. */
static bool in_box(json_t *result, const struct structure *structure, double cutoff)
{
    const struct coordinates *coordinates = &structure->coordinates;
    const struct vector *edge = coordinates->box;
    if (!coordinates->has_box)
        return refuse_line(&structure->coordinates_file,
                           "There is no box. For the energy without one, add --vacuum.");
    if (!has_sigma_and_epsilon(&structure->topology))
        return refuse_line(&structure->topology_file,
                           "A pair of atom types has only one of C6 and C12. That is supported "
                           "only with --vacuum.");
    struct cell cell = cell_of_edges(transposed(&(struct matrix){edge[0], edge[1], edge[2]}));
    double most = cell_width(&cell) / 2;
    if (sqrt(length_squared(edge[0]) * length_squared(edge[1]) * length_squared(edge[2])) >
        FLATTEST_BOX * cubed(2 * most))
        return refuse_line(&structure->coordinates_file,
                           "The box is too flat or too thin for Ewald's sum.");
    if (cutoff > most * (1 + 1e-12))
        return refuse_line(&structure->coordinates_file,
                           "A cut-off of %g Å does not fit into this box. The most is %g Å.",
                           cutoff, most);
    cutoff = fmin(cutoff ? cutoff : USUAL_CUTOFF, most);
    check_bond_lengths(structure, &cell);
    if (!add_energies(
            result,
            single_point_in_cell(&structure->topology, coordinates->positions, cell, cutoff),
            &structure->coordinates_file))
        return false;
    json_t *box = json_array();
    for (int e = 0; e < 3; e++)
        json_array_append_new(box, json_pack("[fff]", edge[e].x, edge[e].y, edge[e].z));
    json_object_set_new(result, "box", box);
    json_object_set_new(result, "cutoff", json_real(cutoff));
    return true;
}

static json_t *molecules_of(const struct topology *topology)
{
    json_t *molecules = json_array();
    for (uint32_t b = 0; b < topology->block_count; b++) {
        const struct molecule_type *type = &topology->types[topology->blocks[b].type];
        json_array_append_new(
            molecules, json_pack("{so si si sf}", "name", json_lossy_string(type->name.text),
                                 "count", topology->blocks[b].count, "atoms", type->atom_count,
                                 "charge", round(1e6 * molecule_charge(type)) / 1e6 + 0.0));
    }
    return molecules;
}

static int print_summary(const json_t *result)
{
    for (const char *const *term = terms; *term; term++)
        print_line(stdout, *term, phrase_of("%14.4f", json_figure_at(result, *term)).text,
                   " kJ/mol");
    if (json_object_get(result, "box"))
        printf("\nIn a periodic box, by Ewald's sum, with Lennard-Jones terms cut off at %g Å.\n\n",
               json_figure_at(result, "cutoff"));
    else
        printf("\nIn vacuum, without a cut-off.\n\n");
    json_t *lines = json_pack("[[ssss]]", "molecule", "count", "atoms", "charge");
    size_t index;
    const json_t *molecule;
    json_array_foreach (json_object_get(result, "molecules"), index, molecule)
        json_array_append_new(
            lines, json_pack("[ssss]", string_at(molecule, "name"),
                             count_text(molecule, "count").text, count_text(molecule, "atoms").text,
                             phrase_of("%g", json_figure_at(molecule, "charge")).text));
    print_columns(stdout, lines);
    print_warnings(stdout, json_object_get(result, "warnings"));
    return output_flush();
}

static int print_csv(const json_t *result)
{
    static const char *const settings[] = {"unit", "cutoff", nullptr};
    struct buffer text = {};
    csv_write_keys(&text, "", terms);
    csv_write_keys(&text, "", settings);
    csv_end_line(&text);
    csv_write_members(&text, result, terms);
    csv_write_members(&text, result, settings);
    csv_end_line(&text);
    print_warnings(stderr, json_object_get(result, "warnings"));
    int status = output_csv(&text);
    buffer_free(&text);
    return status;
}

/* 0 if none is given. */
static bool read_cutoff(const struct arguments *arguments, double *cutoff)
{
    *cutoff = 0;
    if (!argument(arguments, "cutoff"))
        return true;
    if (argument(arguments, "vacuum"))
        return complain(false, "--vacuum takes no cut-off");
    struct problem problem = {};
    json_t *given = json_pack("{so}", "cutoff", argument_to_json(argument(arguments, "cutoff")));
    struct fields fields = fields_open(given, "", &problem);
    *cutoff = fields_quantity(&fields, "cutoff", DIMENSION_LENGTH,
                              &(struct scales){.units = UNITS_ANGSTROM_KELVIN}, size_range, 0);
    json_decref(given);
    return !problem_found(&problem) || complain(false, "--cutoff: %s", problem.detail);
}

static int energy(const struct arguments *arguments)
{
    double cutoff;
    if (!read_cutoff(arguments, &cutoff))
        return EXIT_BAD_INPUT;
    struct remarks remarks = {.warnings = json_array()};
    struct structure structure = {
        .topology_file = {arguments->operands[0], .remarks = &remarks},
        .coordinates_file = {arguments->operands[1], .remarks = &remarks}};
    json_t *result = json_object(), *includes = json_array();
    bool found =
        topology_load(arguments->operands[0], arguments, &structure.topology, includes, &remarks) &&
        coordinates_load(arguments->operands[1], &structure.topology, &structure.coordinates,
                         &remarks) &&
        (argument(arguments, "vacuum") ? in_vacuum(result, &structure)
                                       : in_box(result, &structure, cutoff));
    json_object_set_new(result, "molecules", molecules_of(&structure.topology));
    json_object_set_new(result, "includes", includes);
    json_object_set_new(result, "warnings", remarks.warnings);
    int status = !found                   ? complain(EXIT_BAD_INPUT, "%s", remarks.problem.detail)
                 : arguments->output.json ? output_json(result)
                 : arguments->output.csv  ? print_csv(result)
                                          : print_summary(result);
    json_decref(result);
    coordinates_free(&structure.coordinates);
    topology_free(&structure.topology);
    return status;
}

int command_energy(int argc, char **argv)
{
    return with_arguments(argc, argv, energy);
}
