/* The file describes the system as a whole, so it is read as one molecule and then split. */
#include "worker/formats/topology/prmtop.h"

#include "common/memory.h"
#include "common/texts.h"
#include "worker/formats/topology/prmtop_flags.h"
#include "worker/formats/topology/prmtop_molecules.h"
#include "worker/formats/topology/units.h"

#include <stdlib.h>

/* Charges are stored times this root of AMBER's Coulomb constant. */
constexpr double CHARGE_FACTOR = 18.2223;

/* Places in %FLAG POINTERS, by AMBER's names. */
enum {
    NATOM = 0,
    NTYPES = 1,
    NBONH = 2,
    NTHETH = 4,
    NPHIH = 6,
    NPARM = 9,
    NNB = 10,
    NRES = 11,
    NBONA = 12,
    NTHETA = 13,
    NPHIA = 14,
    NUMBND = 15,
    NUMANG = 16,
    NPTRA = 17,
    NPHB = 19,
    IFPERT = 20,
    IFCAP = 29,
    FEWEST_POINTERS = 30
};

struct reader {
    struct prmtop file;
    const int *pointer;
    struct topology *topology;
    struct molecule_type all;
};

bool is_prmtop(struct text text)
{
    return text_has_line(text, "%FLAG");
}

static bool is_sound(const struct reader *reader)
{
    return !problem_found(&reader->file.whole.remarks->problem);
}

/* A flag that is not known here may hold a term of the energy. */
static bool check_flags(const struct prmtop *file)
{
    static const char *const known[] = {
        "TITLE", "POINTERS", "ATOM_NAME", "CHARGE", "ATOMIC_NUMBER", "MASS", "ATOM_TYPE_INDEX",
        "NUMBER_EXCLUDED_ATOMS", "NONBONDED_PARM_INDEX", "RESIDUE_LABEL", "RESIDUE_POINTER",
        "BOND_FORCE_CONSTANT", "BOND_EQUIL_VALUE", "ANGLE_FORCE_CONSTANT", "ANGLE_EQUIL_VALUE",
        "DIHEDRAL_FORCE_CONSTANT", "DIHEDRAL_PERIODICITY", "DIHEDRAL_PHASE", "SCEE_SCALE_FACTOR",
        "SCNB_SCALE_FACTOR", "LENNARD_JONES_ACOEF", "LENNARD_JONES_BCOEF", "BONDS_INC_HYDROGEN",
        "BONDS_WITHOUT_HYDROGEN", "ANGLES_INC_HYDROGEN", "ANGLES_WITHOUT_HYDROGEN",
        "DIHEDRALS_INC_HYDROGEN", "DIHEDRALS_WITHOUT_HYDROGEN", "EXCLUDED_ATOMS_LIST",
        "HBOND_ACOEF", "HBOND_BCOEF", "AMBER_ATOM_TYPE", "IPOL", "CMAP_COUNT", "CMAP_RESOLUTION",
        "CMAP_INDEX",
        /* These have no part in the energy. */
        "SOLTY", "HBCUT", "TREE_CHAIN_CLASSIFICATION", "JOIN_ARRAY", "IROTAT", "SOLVENT_POINTERS",
        "ATOMS_PER_MOLECULE", "BOX_DIMENSIONS", "RADIUS_SET", "RADII", "SCREEN", "FORCE_FIELD_TYPE",
        "RESIDUE_NUMBER", "RESIDUE_CHAINID", "RESIDUE_ICODE", "ATOM_NUMBER", "ATOM_ELEMENT",
        "ATOM_OCCUPANCY", "ATOM_BFACTOR", "ATOM_ALTLOC", nullptr};
    static const struct {
        const char *start, *term;
    } refused[] = {
        {"CTITLE", "CHARMM's terms, from chamber"},
        {"CHARMM_", "CHARMM's terms, from chamber"},
        {"AMOEBA_", "the AMOEBA force field"},
        {"POLARIZABILITY", "induced dipoles"},
        {"LENNARD_JONES_CCOEF", "the 12-6-4 potential"},
        {"", "an unknown section"},
    };
    for (size_t f = 0; f < file->flag_count; f++) {
        const char *name = file->flags[f].name.text;
        if (index_of(name, known) >= 0 || starts_with(name, "CMAP_PARAMETER_"))
            continue;
        for (size_t r = 0; r < COUNT_OF(refused); r++)
            if (starts_with(name, refused[r].start))
                return refuse_line(&file->flags[f].heading, "%%FLAG %s (%s) is not supported.",
                                   name, refused[r].term);
    }
    return true;
}

static bool refuse_value(const struct reader *reader, const char *flag, size_t index,
                         const char *cause)
{
    struct line line = prmtop_line(&reader->file, flag, index);
    return refuse_line(&line, "%s", cause);
}

static bool read_pointers(struct reader *reader)
{
    struct prmtop *file = &reader->file;
    size_t count = prmtop_count(file, "POINTERS");
    const int *pointer = reader->pointer = prmtop_integers(
        file, "POINTERS", count < FEWEST_POINTERS ? FEWEST_POINTERS : count, 0, MAX_INTERACTIONS);
    if (!pointer)
        return false;
    struct line line = prmtop_line(file, "POINTERS", NATOM);
    if (!pointer[NATOM] || pointer[NATOM] > (int)MAX_TOPOLOGY_ATOMS)
        return refuse_line(&line, "There are %d atoms, and there can be 1 to %u.", pointer[NATOM],
                           MAX_TOPOLOGY_ATOMS);
    if (pointer[NTYPES] > (int)MAX_LJ_TYPES)
        return refuse_line(&line, "There are more than the limit of %u atom types.", MAX_LJ_TYPES);
    if (pointer[NBONH] + pointer[NBONA] + pointer[NTHETH] + pointer[NTHETA] + pointer[NPHIH] +
            pointer[NPHIA] + pointer[NNB] >
        (int)MAX_INTERACTIONS)
        return refuse_line(&line,
                           "There are more than the limit of %u interactions and exclusions.",
                           MAX_INTERACTIONS);
    if (pointer[NPARM] == 1)
        return refuse_value(reader, "POINTERS", NPARM,
                            "Locally enhanced sampling is not supported.");
    if (pointer[IFPERT])
        return refuse_value(reader, "POINTERS", IFPERT, "A perturbed topology is not supported.");
    if (pointer[IFCAP])
        return refuse_value(reader, "POINTERS", IFCAP, "A solvent cap is not supported.");
    const int *polarised =
        prmtop_flag(file, "IPOL") ? prmtop_integers(file, "IPOL", 1, 0, 9) : nullptr;
    return polarised && *polarised
               ? refuse_value(reader, "IPOL", 0, "Induced dipoles (IPOL) are not supported.")
               : is_sound(reader);
}

static bool read_atoms(struct reader *reader)
{
    struct prmtop *file = &reader->file;
    int count = reader->pointer[NATOM], residues = reader->pointer[NRES];
    const struct label *names = prmtop_labels(file, "ATOM_NAME", count);
    const struct label *types = prmtop_labels(file, "AMBER_ATOM_TYPE", count);
    const struct label *residue_names = prmtop_labels(file, "RESIDUE_LABEL", residues);
    const int *residue_starts = prmtop_integers(file, "RESIDUE_POINTER", residues, 1, count);
    const int *lj = prmtop_integers(file, "ATOM_TYPE_INDEX", count, 1, reader->pointer[NTYPES]);
    const double *charges = prmtop_numbers(file, "CHARGE", count);
    const double *masses = prmtop_numbers(file, "MASS", count);
    const int *elements = prmtop_flag(file, "ATOMIC_NUMBER")
                              ? prmtop_integers(file, "ATOMIC_NUMBER", count, -1, 999)
                              : nullptr;
    if (!masses || !is_sound(reader))
        return false;
    struct label residue = {};
    for (int a = 0, r = 0; a < count; a++) {
        if (masses[a] < 0)
            return refuse_value(reader, "MASS", a, "A mass is negative.");
        if (r < residues && residue_starts[r] == a + 1)
            residue = residue_names[r++];
        APPEND(reader->all.atoms, reader->all.atom_count,
               (struct atom){.name = names[a],
                             .type = types[a],
                             .residue = residue,
                             .atomic_number = elements && elements[a] > 0 ? elements[a] : 0,
                             .lj_type = lj[a] - 1,
                             .charge = charges[a] / CHARGE_FACTOR,
                             .mass = masses[a]});
    }
    return true;
}

/* A negative index leads to a 10-12 potential. LEaP gives water one whose coefficients are 0. */
static bool read_lj_table(struct reader *reader)
{
    struct prmtop *file = &reader->file;
    int types = reader->pointer[NTYPES], pairs = types * (types + 1) / 2;
    int hydrogen_bonds = reader->pointer[NPHB];
    const int *index =
        prmtop_integers(file, "NONBONDED_PARM_INDEX", types * types, -hydrogen_bonds, pairs);
    const double *a = prmtop_numbers(file, "LENNARD_JONES_ACOEF", pairs);
    const double *b = prmtop_numbers(file, "LENNARD_JONES_BCOEF", pairs);
    const double *a_10 = hydrogen_bonds ? prmtop_numbers(file, "HBOND_ACOEF", hydrogen_bonds) : a;
    const double *b_10 = hydrogen_bonds ? prmtop_numbers(file, "HBOND_BCOEF", hydrogen_bonds) : b;
    if (!b_10)
        return false;
    struct lj_pair *table = reader->topology->lj = allocate(types * types, sizeof *table);
    reader->topology->lj_type_count = types;
    for (int p = 0; p < types * types; p++) {
        int place = abs(index[p]) - 1;
        if (place < 0 || index[p] != index[p % types * types + p / types])
            return refuse_value(reader, "NONBONDED_PARM_INDEX", p,
                                "The table of pairs has a gap, or is not symmetric.");
        if (index[p] > 0)
            table[p] = (struct lj_pair){b[place] * KCAL_PER_MOL, a[place] * KCAL_PER_MOL};
        else if (a_10[place] || b_10[place])
            return refuse_value(reader, "HBOND_ACOEF", place,
                                "The 10-12 potential for hydrogen bonds is not supported.");
    }
    return true;
}

/* Bonds, angles or dihedrals. Each is its atoms, as places in an array of coordinates, and then its
 * type, counted from 1. */
struct bonded_list {
    const char *flag;
    int atoms, count, types;
    const int *entries;
};

static struct bonded_list open_list(struct reader *reader, const char *flag, int atoms, int count,
                                    int types)
{
    return (struct bonded_list){
        flag, atoms, count, types,
        prmtop_integers(&reader->file, flag, (atoms + 1) * count, -INT32_MAX, INT32_MAX)};
}

static bool read_entry(const struct reader *reader, const struct bonded_list *list, int number,
                       struct interaction *term, int *type)
{
    int first = number * (list->atoms + 1);
    *term = (struct interaction){};
    *type = list->entries[first + list->atoms];
    bool sound = *type >= 1 && (*type)-- <= list->types;
    for (int a = 0; a < list->atoms; a++) {
        int place = abs(list->entries[first + a]);
        term->atom[a] = place / 3;
        sound &= place % 3 == 0 && term->atom[a] < reader->all.atom_count;
        for (int b = 0; b < a; b++)
            sound &= term->atom[a] != term->atom[b];
    }
    return sound || refuse_value(reader, list->flag, first,
                                 "An entry names an atom twice, or an atom or a type that does "
                                 "not exist.");
}

/* AMBER's springs have the energy k (x − x0)², without the half. */
static bool read_springs(struct reader *reader, enum interaction_kind kind, const char *flag,
                         int count)
{
    bool are_bonds = kind == HARMONIC_BONDS;
    int types = reader->pointer[are_bonds ? NUMBND : NUMANG], type;
    const double *k = prmtop_numbers(
        &reader->file, are_bonds ? "BOND_FORCE_CONSTANT" : "ANGLE_FORCE_CONSTANT", types);
    const double *rest =
        prmtop_numbers(&reader->file, are_bonds ? "BOND_EQUIL_VALUE" : "ANGLE_EQUIL_VALUE", types);
    struct bonded_list list = open_list(reader, flag, interaction_atoms(kind), count, types);
    struct interaction term;
    for (int n = 0; list.entries && n < count && read_entry(reader, &list, n, &term, &type); n++) {
        if (are_bonds)
            molecule_add(&reader->all, CHEMICAL_BONDS, term);
        term.spring.rest = rest[type];
        term.spring.k = 2 * k[type] * KCAL_PER_MOL;
        molecule_add(&reader->all, kind, term);
    }
    return is_sound(reader);
}

static void add_pair(struct reader *reader, uint32_t i, uint32_t l, double scee, double scnb)
{
    const struct atom *atoms = reader->all.atoms;
    struct lj_pair lj = topology_lj(reader->topology, atoms[i].lj_type, atoms[l].lj_type);
    struct interaction term = {.atom = {i, l}};
    term.pair.lj = (struct lj_pair){lj.c6 / scnb, lj.c12 / scnb};
    term.pair.charge_product = atoms[i].charge * atoms[l].charge / scee;
    molecule_add(&reader->all, LISTED_PAIRS, term);
}

static const double *optional_numbers(struct prmtop *file, const char *flag, size_t count)
{
    return prmtop_flag(file, flag) ? prmtop_numbers(file, flag, count) : nullptr;
}

/* A dihedral brings its 1-4 pair, unless its third or fourth atom is negative. */
static bool read_dihedrals(struct reader *reader, const char *flag, int count)
{
    constexpr double USUAL_SCEE = 1.2;
    constexpr double USUAL_SCNB = 2;
    struct prmtop *file = &reader->file;
    int types = reader->pointer[NPTRA], type;
    const double *k = prmtop_numbers(file, "DIHEDRAL_FORCE_CONSTANT", types);
    const double *periodicity = prmtop_numbers(file, "DIHEDRAL_PERIODICITY", types);
    const double *phase = prmtop_numbers(file, "DIHEDRAL_PHASE", types);
    const double *scee = optional_numbers(file, "SCEE_SCALE_FACTOR", types);
    const double *scnb = optional_numbers(file, "SCNB_SCALE_FACTOR", types);
    struct bonded_list list = open_list(reader, flag, 4, count, types);
    struct interaction term;
    for (int n = 0; list.entries && n < count && read_entry(reader, &list, n, &term, &type); n++) {
        if (periodicity[type] != floor(periodicity[type]))
            return refuse_value(reader, "DIHEDRAL_PERIODICITY", type,
                                "A periodicity is no whole number.");
        term.periodic.phase = phase[type];
        term.periodic.k = k[type] * KCAL_PER_MOL;
        term.periodic.multiplicity = fabs(periodicity[type]);
        if (k[type])
            molecule_add(&reader->all, PERIODIC_DIHEDRALS, term);
        if (list.entries[5 * n + 2] < 0 || list.entries[5 * n + 3] < 0)
            continue;
        if ((scee && scee[type] <= 0) || (scnb && scnb[type] <= 0))
            return refuse_value(reader, flag, 5 * n, "A 1-4 pair has a scale factor of 0.");
        add_pair(reader, term.atom[0], term.atom[3], scee ? scee[type] : USUAL_SCEE,
                 scnb ? scnb[type] : USUAL_SCNB);
    }
    return is_sound(reader);
}

/* An atom without exclusions lists a single 0. */
static bool read_exclusions(struct reader *reader)
{
    int atoms = reader->pointer[NATOM], total = reader->pointer[NNB], next = 0;
    const int *counts = prmtop_integers(&reader->file, "NUMBER_EXCLUDED_ATOMS", atoms, 0, atoms);
    const int *others = prmtop_integers(&reader->file, "EXCLUDED_ATOMS_LIST", total, 0, atoms);
    for (int a = 0; others && a < atoms; a++) {
        if (counts[a] > total - next)
            return refuse_value(reader, "NUMBER_EXCLUDED_ATOMS", a,
                                "These are more exclusions than EXCLUDED_ATOMS_LIST holds.");
        for (int end = next + counts[a]; next < end; next++)
            if (others[next] && others[next] - 1 != a)
                molecule_add(&reader->all, EXCLUSIONS,
                             (struct interaction){.atom = {a, others[next] - 1}});
    }
    return others;
}

static bool read_cmap_grids(struct reader *reader, int count)
{
    const int *points = prmtop_integers(&reader->file, "CMAP_RESOLUTION", count, FEWEST_CMAP_POINTS,
                                        MAX_CMAP_POINTS);
    for (int m = 0; points && m < count; m++) {
        struct label flag;
        snprintf(flag.text, sizeof flag.text, "CMAP_PARAMETER_%02d", m + 1);
        const double *grid = prmtop_numbers(&reader->file, flag.text, points[m] * points[m]);
        if (!grid)
            return false;
        APPEND(reader->topology->cmaps, reader->topology->cmap_count,
               cmap_through(points[m], grid, KCAL_PER_MOL));
    }
    return points;
}

/* Here atoms are plain numbers from 1. */
static bool read_cmaps(struct reader *reader)
{
    if (!prmtop_flag(&reader->file, "CMAP_COUNT") && !prmtop_flag(&reader->file, "CMAP_INDEX"))
        return true;
    const int *count = prmtop_integers(&reader->file, "CMAP_COUNT", 2, 0, MAX_TOPOLOGY_ATOMS);
    if (!count || !read_cmap_grids(reader, count[1]))
        return false;
    const int *entries =
        prmtop_integers(&reader->file, "CMAP_INDEX", 6 * count[0], 1, reader->pointer[NATOM]);
    for (int n = 0; entries && n < count[0]; n++) {
        const int *e = entries + 6 * n;
        if (e[5] > count[1])
            return refuse_value(reader, "CMAP_INDEX", 6 * n + 5, "There is no such map.");
        struct interaction term = {.atom = {e[0] - 1, e[1] - 1, e[2] - 1, e[3] - 1, e[4] - 1}};
        term.cmap = e[5] - 1;
        molecule_add(&reader->all, CMAP_DIHEDRALS, term);
    }
    return entries;
}

static bool read_terms(struct reader *reader)
{
    const int *pointer = reader->pointer;
    return read_springs(reader, HARMONIC_BONDS, "BONDS_INC_HYDROGEN", pointer[NBONH]) &&
           read_springs(reader, HARMONIC_BONDS, "BONDS_WITHOUT_HYDROGEN", pointer[NBONA]) &&
           read_springs(reader, HARMONIC_ANGLES, "ANGLES_INC_HYDROGEN", pointer[NTHETH]) &&
           read_springs(reader, HARMONIC_ANGLES, "ANGLES_WITHOUT_HYDROGEN", pointer[NTHETA]) &&
           read_dihedrals(reader, "DIHEDRALS_INC_HYDROGEN", pointer[NPHIH]) &&
           read_dihedrals(reader, "DIHEDRALS_WITHOUT_HYDROGEN", pointer[NPHIA]) &&
           read_cmaps(reader) && read_exclusions(reader);
}

bool prmtop_read(struct text_file file, struct topology *topology, struct remarks *remarks)
{
    struct reader reader = {.topology = topology};
    bool sound = prmtop_open(&reader.file, file, remarks) && check_flags(&reader.file) &&
                 read_pointers(&reader) && read_atoms(&reader) && read_lj_table(&reader) &&
                 read_terms(&reader) && prmtop_split(&reader.file, &reader.all, topology);
    molecule_free(&reader.all);
    prmtop_close(&reader.file);
    return sound;
}
