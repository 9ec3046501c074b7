#include "worker/formats/topology/moleculetype.h"

#include "common/memory.h"
#include "common/texts.h"
#include "worker/formats/topology/leap_order.h"

#include <stdlib.h>

constexpr int MOST_NEIGHBOURS = 16;

struct atom_note {
    struct line line;
    bool is_constructed;
    int neighbour_count;
    uint32_t neighbour[MOST_NEIGHBOURS];
};

void draft_free(struct molecule_draft *draft)
{
    molecule_free(&draft->type);
    free(draft->notes);
    *draft = (struct molecule_draft){};
}

bool read_molecule_heading(struct molecule_draft *draft, struct line *line, struct text *name)
{
    draft->heading = *line;
    if (!take_word(line, "the molecule's name", name))
        return false;
    draft->type.name = label_of(*name);
    return take_integer(line, "nrexcl", 0, MAX_MOLECULE_ATOMS, &draft->nrexcl);
}

static const struct atom_type *type_of(const struct molecule_draft *draft, uint32_t atom)
{
    return &draft->field->atom_types[draft->type.atoms[atom].lj_type];
}

static bool take_atom_type(const struct force_field *field, struct line *line, uint32_t *type)
{
    struct text name;
    if (!take_word(line, "the atom's type", &name))
        return false;
    long place = name_find(field->atom_type_names, name);
    if (place < 0)
        return refuse_line(line,
                           "There is no atom type %.*s. Is the file with its [ atomtypes ] "
                           "included?",
                           QUOTED(name));
    *type = place;
    return !field->atom_types[place].is_shell ||
           refuse_line(line, "%.*s is a shell particle. Polarisable models are not supported.",
                       QUOTED(name));
}

/* The type gives what the line leaves out. */
static bool take_charge_and_mass(const struct force_field *field, struct line *line,
                                 struct atom *atom)
{
    atom->charge = field->atom_types[atom->lj_type].charge;
    atom->mass = field->atom_types[atom->lj_type].mass;
    return (!line_has_more(line) || take_number(line, "the atom's charge", &atom->charge)) &&
           (!line_has_more(line) || take_number(line, "the atom's mass", &atom->mass));
}

/* nr type resnr residue atom cgnr [charge [mass [typeB [chargeB [massB]]]]] */
bool read_atom(struct molecule_draft *draft, struct line *line)
{
    const struct force_field *field = draft->field;
    uint32_t count = draft->type.atom_count;
    struct atom atom = {}, in_b = {};
    struct text unused, residue, name;
    int number, group;
    if (count == MAX_MOLECULE_ATOMS)
        return refuse_line(line, "The molecule passes the limit of %u atoms.", MAX_MOLECULE_ATOMS);
    if (!take_integer(line, "the atom's number", 0, INT32_MAX, &number))
        return false;
    if ((uint32_t)number != count + 1)
        return refuse_line(line, "This is atom %u, but has the number %d.", count + 1, number);
    if (!take_atom_type(field, line, &atom.lj_type) ||
        !take_word(line, "the residue's number", &unused) ||
        !take_word(line, "the residue's name", &residue) ||
        !take_word(line, "the atom's name", &name) ||
        !take_integer(line, "the charge group", 0, INT32_MAX, &group) ||
        !take_charge_and_mass(field, line, &atom))
        return false;
    if (atom.mass < 0)
        return refuse_line(line, "The mass is negative.");
    if (line_has_more(line)) {
        if (!take_atom_type(field, line, &in_b.lj_type) ||
            !take_charge_and_mass(field, line, &in_b))
            return false;
        if (in_b.lj_type != atom.lj_type || in_b.charge != atom.charge || in_b.mass != atom.mass)
            warn_of_state_b(line);
    }
    atom.name = label_of(name);
    atom.residue = label_of(residue);
    atom.type = label_of(text_of(field->atom_types[atom.lj_type].name));
    atom.atomic_number = field->atom_types[atom.lj_type].atomic_number;
    APPEND(draft->notes, count, (struct atom_note){.line = *line});
    APPEND(draft->type.atoms, draft->type.atom_count, atom);
    return true;
}

static bool take_atom(const struct molecule_draft *draft, struct line *line, uint32_t *atom)
{
    int number;
    bool taken = take_integer(line, "an atom of this molecule", 1, draft->type.atom_count, &number);
    *atom = number - 1;
    return taken;
}

static bool take_atoms(const struct molecule_draft *draft, struct line *line, int count,
                       uint32_t *atoms)
{
    for (int a = 0; a < count; a++) {
        if (!take_atom(draft, line, &atoms[a]))
            return false;
        for (int b = 0; b < a; b++)
            if (atoms[b] == atoms[a])
                return refuse_line(line, "Atom %u is named twice.", atoms[a] + 1);
    }
    return true;
}

static bool has_room(const struct molecule_draft *draft, const struct line *line)
{
    return molecule_interaction_count(&draft->type) <= draft->room ||
           refuse_line(line, "The topology passes the limit of %u interactions and exclusions.",
                       MAX_INTERACTIONS);
}

/* grompp drops some bonded terms of virtual sites and keeps others, so none is taken here. */
static bool have_masses(const struct molecule_draft *draft, const struct line *line,
                        const uint32_t *atoms, int count, const char *what)
{
    for (int a = 0; a < count; a++)
        if (!draft->type.atoms[atoms[a]].mass)
            return refuse_line(line,
                               "Atom %u has no mass. A %s that rests on a virtual site is "
                               "not supported.",
                               atoms[a] + 1, what);
    return true;
}

static bool claim_site(struct molecule_draft *draft, const struct line *line, uint32_t site)
{
    if (draft->type.atoms[site].mass)
        return refuse_line(line, "Atom %u has a mass, so it cannot be a virtual site.", site + 1);
    if (draft->notes[site].is_constructed)
        return refuse_line(line, "Virtual site %u is constructed twice.", site + 1);
    draft->notes[site].is_constructed = true;
    return true;
}

static bool add_neighbour(struct atom_note *note, uint32_t neighbour)
{
    for (int n = 0; n < note->neighbour_count; n++)
        if (note->neighbour[n] == neighbour)
            return true;
    if (note->neighbour_count == MOST_NEIGHBOURS)
        return false;
    note->neighbour[note->neighbour_count++] = neighbour;
    return true;
}

static bool add_chemical_bond(struct molecule_draft *draft, const struct line *line, uint32_t i,
                              uint32_t j)
{
    molecule_add(&draft->type, CHEMICAL_BONDS, (struct interaction){.atom = {i, j}});
    return (add_neighbour(&draft->notes[i], j) && add_neighbour(&draft->notes[j], i)) ||
           refuse_line(line, "An atom has more than the limit of %d bonds.", MOST_NEIGHBOURS);
}

static bool add_pair(struct molecule_draft *draft, const struct function *function,
                     struct interaction pair, struct line *line)
{
    const struct force_field *field = draft->field;
    const struct atom *i = &draft->type.atoms[pair.atom[0]], *j = &draft->type.atoms[pair.atom[1]];
    pair.pair.charge_product = field->fudge_qq * i->charge * j->charge;
    if (function->number == 1 && !line_has_more(line)) {
        if (!force_field_lj_14(field, i->lj_type, j->lj_type, &pair.pair.lj))
            return refuse_line(line, "[ pairtypes ] has nothing for %s %s, and gen-pairs is no.",
                               i->type.text, j->type.text);
    } else {
        double p[MAX_PARAMETERS], *vw = p + function->parameters - 2;
        if (!take_parameters(line, function, p))
            return false;
        pair.pair.lj = force_field_convert(field, (struct vw){vw[0], vw[1]});
        if (function->number == 2)
            pair.pair.charge_product = p[0] * p[1] * p[2];
    }
    molecule_add(&draft->type, LISTED_PAIRS, pair);
    return true;
}

static bool add_settle(struct molecule_draft *draft, const struct function *function,
                       struct interaction settle, struct line *line)
{
    settle.atom[1] = settle.atom[0] + 1;
    settle.atom[2] = settle.atom[0] + 2;
    if (settle.atom[2] >= draft->type.atom_count)
        return refuse_line(line, "A settle needs two hydrogens after its oxygen.");
    if (!have_masses(draft, line, settle.atom, 3, function->name) ||
        !take_parameters(line, function, settle.parameter))
        return false;
    molecule_add(&draft->type, SETTLES, settle);
    return (settle.settle.hh > 0 && settle.settle.hh < 2 * settle.settle.oh) ||
           refuse_line(line, "These two distances make no triangle.");
}

static bool add_site(struct molecule_draft *draft, const struct section *section,
                     const struct function *function, struct interaction site, struct line *line)
{
    if (function->parameters && !line_has_more(line))
        return refuse_line(line, "A virtual site without parameters is not supported. Make the "
                                 "topology without -vsite.");
    if (!claim_site(draft, line, site.atom[0]) ||
        !have_masses(draft, line, site.atom + 1, section->atoms - 1, function->name) ||
        !take_parameters(line, function, site.parameter))
        return false;
    function->add(&draft->type, function->kind, site);
    return true;
}

/* Such as the bond without stiffness by which CGenFF ties a lone pair to its halogen. */
static bool has_no_effect(const struct function *function, const struct interaction *term)
{
    const double *p = term->parameter;
    bool starts_with_geometry = function->kind != RYCKAERT_BELLEMANS;
    return function->kind != CONSTRAINTS && !p[1] && !p[3] &&
           (starts_with_geometry || (!p[0] && !p[2] && !p[4] && !p[5]));
}

static bool refuse_missing_type(const struct line *line, const struct section *section,
                                const struct function *function, const struct text *names)
{
    struct buffer all = {};
    for (int a = 0; a < section->atoms; a++)
        buffer_printf(&all, " %.*s", QUOTED(names[a]));
    refuse_line(line, "This %s has no parameters, and [ %s ] has none of function %d for%s.",
                function->name, section->types_name, function->number, all.data);
    buffer_free(&all);
    return false;
}

static bool add_bonded(struct molecule_draft *draft, const struct section *section,
                       const struct function *function, struct interaction given, json_t *leap_seen,
                       struct line *line)
{
    struct text names[MAX_INTERACTION_ATOMS];
    for (int a = 0; a < section->atoms; a++)
        names[a] = text_of(type_of(draft, given.atom[a])->bonded_type);
    bool by_type = function->parameters && !line_has_more(line);
    bool reorders = leap_seen && section == &dihedrals_section &&
                    (function->number == 2 || function->number == 4);
    struct bonded_type type = {};
    if (by_type || reorders)
        type = force_field_find(draft->field, section, function->number, names);
    if (by_type && !type.count)
        return refuse_missing_type(line, section, function, names);
    if (by_type && type.repeats_a_line)
        return refuse_line(
            line, "[ dihedraltypes ] repeats a line for this dihedral, which some versions of "
                  "GROMACS count once and others twice. Remove it, or add the two.");
    if (!by_type && function->parameters && !take_parameters(line, function, given.parameter))
        return false;
    if (reorders && type.count)
        leap_order(leap_seen, function->number, names, type.wildcards,
                   draft->field->terms[type.first].parameter[1] != 0, given.atom);
    for (size_t t = 0; t < (by_type ? type.count : 1); t++) {
        struct interaction term = by_type ? draft->field->terms[type.first + t] : given;
        memcpy(term.atom, given.atom, sizeof term.atom);
        if (has_no_effect(function, &term))
            continue;
        if (!have_masses(draft, line, term.atom, section->atoms, function->name))
            return false;
        if (function->kind == CONSTRAINTS && term.length <= 0)
            return refuse_line(line, "The constraint has no length.");
        function->add(&draft->type, function->kind, term);
    }
    return !function->is_chemical_bond ||
           add_chemical_bond(draft, line, given.atom[0], given.atom[1]);
}

bool read_interaction(struct molecule_draft *draft, const struct section *section,
                      json_t *leap_seen, struct line *line)
{
    struct interaction given = {};
    int number = 1;
    if (!has_room(draft, line) || !take_atoms(draft, line, section->atoms, given.atom) ||
        (line_has_more(line) && !take_integer(line, "the function type", -99, 99, &number)))
        return false;
    const struct function *function = section_function(section, number);
    if (!function || !function->add)
        return refuse_line(line, "Function type %d of [ %s ] (%s) is not supported.", number,
                           section->name, function ? function->name : "unknown");
    if (function->kind == LISTED_PAIRS)
        return add_pair(draft, function, given, line);
    if (function->kind == SETTLES)
        return add_settle(draft, function, given, line);
    if (function->kind >= VSITE_WEIGHTS)
        return add_site(draft, section, function, given, line);
    return add_bonded(draft, section, function, given, leap_seen, line);
}

bool read_exclusions(struct molecule_draft *draft, struct line *line)
{
    struct interaction pair = {};
    if (!take_atom(draft, line, &pair.atom[0]))
        return false;
    while (line_has_more(line)) {
        if (!has_room(draft, line) || !take_atom(draft, line, &pair.atom[1]))
            return false;
        if (pair.atom[0] != pair.atom[1])
            molecule_add(&draft->type, EXCLUSIONS, pair);
    }
    return true;
}

static bool fits_cmap_name(const struct molecule_draft *draft, uint32_t atom, const char *name)
{
    const char *type = type_of(draft, atom)->bonded_type;
    if (!starts_with(name, type))
        return false;
    const char *rest = name + strlen(type);
    return !*rest || !strcmp(rest, "-*") ||
           (*rest == '-' && !strcmp(rest + 1, draft->type.atoms[atom].residue.text));
}

bool read_cmap(struct molecule_draft *draft, struct line *line)
{
    struct interaction term = {};
    int function;
    if (!has_room(draft, line) || !take_atoms(draft, line, MAX_INTERACTION_ATOMS, term.atom) ||
        !have_masses(draft, line, term.atom, MAX_INTERACTION_ATOMS, "CMAP term") ||
        (line_has_more(line) && !take_integer(line, "the function type", 1, 1, &function)))
        return false;
    if (line_has_more(line))
        return refuse_line(line, "A CMAP term with parameters of its own is not supported.");
    for (; term.cmap < draft->field->cmap_type_count; term.cmap++) {
        char *const *names = draft->field->cmap_types[term.cmap].atom;
        int fitting = 0;
        while (fitting < MAX_INTERACTION_ATOMS &&
               fits_cmap_name(draft, term.atom[fitting], names[fitting]))
            fitting++;
        if (fitting == MAX_INTERACTION_ATOMS) {
            molecule_add(&draft->type, CMAP_DIHEDRALS, term);
            return true;
        }
    }
    return refuse_line(line, "[ cmaptypes ] has no map for these atoms.");
}

/* [ virtual_sitesn ]: the site, the function, and atoms, each with its weight in function 3. */
bool read_weighted_site(struct molecule_draft *draft, struct line *line)
{
    enum { CENTROID = 1, CENTRE_OF_MASS, GIVEN_WEIGHTS };
    struct interaction_list *shares = &draft->type.list[VSITE_WEIGHTS];
    struct interaction share = {};
    uint32_t first = shares->count;
    int function;
    double total = 0;
    if (!take_atom(draft, line, &share.atom[0]) || !claim_site(draft, line, share.atom[0]) ||
        !take_integer(line, "the function type", CENTROID, GIVEN_WEIGHTS, &function))
        return false;
    do {
        if (!has_room(draft, line) || !take_atom(draft, line, &share.atom[1]) ||
            !have_masses(draft, line, &share.atom[1], 1, "virtual site"))
            return false;
        share.weight = function == CENTRE_OF_MASS ? draft->type.atoms[share.atom[1]].mass : 1;
        if (function == GIVEN_WEIGHTS && !take_number(line, "the atom's weight", &share.weight))
            return false;
        total += share.weight;
        molecule_add(&draft->type, VSITE_WEIGHTS, share);
    } while (line_has_more(line));
    for (uint32_t s = first; s < shares->count; s++)
        shares->item[s].weight /= total;
    return total > 0 || refuse_line(line, "The weights do not have a positive sum.");
}

/* A search by breadth. `reached` has room for all atoms, and `reached_from` holds no `from` yet. */
static void exclude_neighbours(struct molecule_draft *draft, uint32_t from, uint32_t *reached,
                               uint32_t *reached_from)
{
    uint32_t next = 0, count = 1;
    reached[0] = reached_from[from] = from;
    for (int bonds = 0; bonds < draft->nrexcl && next < count; bonds++)
        for (uint32_t end = count; next < end; next++) {
            const struct atom_note *note = &draft->notes[reached[next]];
            for (int n = 0; n < note->neighbour_count; n++)
                if (reached_from[note->neighbour[n]] != from) {
                    reached_from[note->neighbour[n]] = from;
                    reached[count++] = note->neighbour[n];
                }
        }
    for (uint32_t r = 1; r < count; r++)
        if (reached[r] > from)
            molecule_add(&draft->type, EXCLUSIONS,
                         (struct interaction){.atom = {from, reached[r]}});
}

bool draft_finish(struct molecule_draft *draft)
{
    uint32_t count = draft->type.atom_count;
    if (!count)
        return refuse_line(&draft->heading, "This molecule has no [ atoms ].");
    for (uint32_t a = 0; a < count; a++)
        if (!draft->type.atoms[a].mass && !draft->notes[a].is_constructed)
            return refuse_line(&draft->notes[a].line,
                               "This atom has no mass, and is not constructed as a virtual site.");
    uint32_t *reached = allocate(2 * count, sizeof *reached), *reached_from = reached + count;
    for (uint32_t a = 0; a < count; a++)
        reached_from[a] = count;
    for (uint32_t a = 0; a < count && has_room(draft, &draft->heading); a++)
        exclude_neighbours(draft, a, reached, reached_from);
    free(reached);
    bool fits = has_room(draft, &draft->heading);
    molecule_sort_pairs(&draft->type);
    return fits;
}
