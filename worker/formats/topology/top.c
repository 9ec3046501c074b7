#include "worker/formats/topology/top.h"

#include "common/memory.h"
#include "common/spelling.h"
#include "common/texts.h"
#include "worker/formats/topology/leap_order.h"
#include "worker/formats/topology/moleculetype.h"
#include "worker/formats/topology/units.h"

#include <stdlib.h>

/* The parts of a topology, which come in this order. */
enum part { PREAMBLE, DEFAULTS, TYPES, MOLECULE, SYSTEM };

struct reader {
    struct preprocessor *preprocessor;
    struct topology *topology;
    enum part part;
    const struct directive *directive;
    const struct section *section;

    struct force_field field;
    struct molecule_draft draft;
    json_t *molecule_names, *leap_seen;
    size_t interactions, atoms_in_types, atoms_in_system, interactions_in_system;
    bool lists_molecules;
};

/* One of the three functions reads its lines. With none of them, its lines are passed over. */
struct directive {
    const char *name;
    enum part part;
    bool (*read_into_field)(struct force_field *field, struct line *line);
    bool (*read_into_draft)(struct molecule_draft *draft, struct line *line);
    bool (*read)(struct reader *reader, struct line *line);
};

static bool finish_molecule(struct reader *reader)
{
    struct molecule_draft *draft = &reader->draft;
    if (!draft->field)
        return true;
    if (!draft_finish(draft))
        return false;
    reader->interactions += molecule_interaction_count(&draft->type);
    reader->atoms_in_types += draft->type.atom_count;
    if (reader->atoms_in_types > MAX_TOPOLOGY_ATOMS)
        return refuse_line(&draft->heading, "The molecule types pass the limit of %u atoms in all.",
                           MAX_TOPOLOGY_ATOMS);
    APPEND(reader->topology->types, reader->topology->type_count, draft->type);
    draft->type = (struct molecule_type){};
    draft_free(draft);
    return true;
}

static bool start_molecule(struct reader *reader, struct line *line)
{
    struct text name;
    if (!finish_molecule(reader))
        return false;
    reader->draft = (struct molecule_draft){.field = &reader->field,
                                            .room = MAX_INTERACTIONS - reader->interactions};
    if (!read_molecule_heading(&reader->draft, line, &name))
        return false;
    if (name_find(reader->molecule_names, name) >= 0)
        return refuse_line(line, "There is already a molecule type %.*s.", QUOTED(name));
    name_enter(reader->molecule_names, name, reader->topology->type_count);
    return true;
}

/* As in grompp, a name may differ in case if just one does. */
static long find_molecule(const struct reader *reader, struct text name)
{
    long found = name_find(reader->molecule_names, name), alike = 0;
    if (found >= 0)
        return found;
    for (uint32_t t = 0; t < reader->topology->type_count; t++)
        if (text_is(name, reader->topology->types[t].name.text)) {
            found = t;
            alike++;
        }
    return alike == 1 ? found : -1;
}

static bool read_block(struct reader *reader, struct line *line)
{
    struct topology *topology = reader->topology;
    struct text name;
    int count;
    if (!finish_molecule(reader) || !take_word(line, "the molecule's name", &name) ||
        !take_integer(line, "the number of molecules", 0, MAX_TOPOLOGY_ATOMS, &count))
        return false;
    long type = find_molecule(reader, name);
    if (type < 0)
        return refuse_line(line, "There is no molecule type %.*s.", QUOTED(name));
    reader->lists_molecules = true;
    reader->atoms_in_system += (size_t)count * topology->types[type].atom_count;
    if (reader->atoms_in_system > MAX_TOPOLOGY_ATOMS)
        return refuse_line(line, "The system passes the limit of %u atoms.", MAX_TOPOLOGY_ATOMS);
    reader->interactions_in_system += count * molecule_interaction_count(&topology->types[type]);
    if (reader->interactions_in_system > MAX_INTERACTIONS)
        return refuse_line(line, "The system passes the limit of %u interactions and exclusions.",
                           MAX_INTERACTIONS);
    if (count)
        APPEND(topology->blocks, topology->block_count, (struct molecule_block){type, count});
    return true;
}

static bool read_section_types(struct reader *reader, struct line *line)
{
    return read_bonded_type(&reader->field, reader->section, line);
}

static bool read_section(struct reader *reader, struct line *line)
{
    bool reorders = preprocessor_defines(reader->preprocessor, LEAP_ORDER_MACRO);
    return read_interaction(&reader->draft, reader->section, reorders ? reader->leap_seen : nullptr,
                            line);
}

static bool refuse_section(struct reader *reader, struct line *line)
{
    return refuse_line(line, "[ %s ] is not supported.", reader->directive->name);
}

static const struct directive section_types = {.part = TYPES, .read = read_section_types};
static const struct directive section_lines = {.part = MOLECULE, .read = read_section};

static const struct directive directives[] = {
    {"defaults", DEFAULTS, .read_into_field = read_defaults},
    {"atomtypes", TYPES, .read_into_field = read_atom_type},
    {"nonbond_params", TYPES, .read_into_field = read_nonbonded_type},
    {"cmaptypes", TYPES, .read_into_field = read_cmap_type},
    {"implicit_genborn_params", .part = TYPES},
    {"implicit_surface_params", .part = TYPES},
    {"moleculetype", MOLECULE, .read = start_molecule},
    {"atoms", MOLECULE, .read_into_draft = read_atom},
    {"exclusions", MOLECULE, .read_into_draft = read_exclusions},
    {"cmap", MOLECULE, .read_into_draft = read_cmap},
    {"virtual_sitesn", MOLECULE, .read_into_draft = read_weighted_site},
    {"pairs_nb", MOLECULE, .read = refuse_section},
    {"polarization", MOLECULE, .read = refuse_section},
    {"water_polarization", MOLECULE, .read = refuse_section},
    {"thole_polarization", MOLECULE, .read = refuse_section},
    {"position_restraints", MOLECULE, .read = refuse_section},
    {"distance_restraints", MOLECULE, .read = refuse_section},
    {"angle_restraints", MOLECULE, .read = refuse_section},
    {"angle_restraints_z", MOLECULE, .read = refuse_section},
    {"dihedral_restraints", MOLECULE, .read = refuse_section},
    {"orientation_restraints", MOLECULE, .read = refuse_section},
    {"system", .part = SYSTEM},
    {"molecules", SYSTEM, .read = read_block},
};

static const struct directive *find_directive(const char *name, const struct section **section)
{
    if ((*section = section_named(name)))
        return &section_lines;
    if ((*section = section_with_types(name)))
        return &section_types;
    for (size_t d = 0; d < COUNT_OF(directives); d++)
        if (spelled_alike(name, directives[d].name))
            return &directives[d];
    return nullptr;
}

static bool start_directive(struct reader *reader, const struct line *line)
{
    struct text inside = text_before((struct text){line->rest.begin + 1, line->rest.end}, ']');
    struct label written = label_of(text_trimmed(inside)), name = written;
    if (starts_with(written.text, "dummies")) /* the old word */
        snprintf(name.text, sizeof name.text, "virtual_sites%.1s",
                 written.text + strlen("dummies"));
    if (spelled_alike(name.text, "intermolecular_interactions"))
        return refuse_line(line, "[ %s ] is not supported.", written.text);
    const struct directive *directive = find_directive(name.text, &reader->section);
    if (!directive)
        return refuse_line(line, "GROMACS has no directive [ %s ].", written.text);
    if (directive->part > DEFAULTS && !reader->field.combination_rule)
        return refuse_line(line,
                           "[ %s ] needs a force field before it: [ defaults ], or a line such "
                           "as #include \"oplsaa.ff/forcefield.itp\".",
                           written.text);
    if (directive->part < reader->part && directive->part != DEFAULTS)
        return refuse_line(line,
                           "[ %s ] comes too late. All types must come before the first "
                           "[ moleculetype ], and all molecule types before [ system ].",
                           written.text);
    if (directive->part == MOLECULE && directive->read != start_molecule && !reader->draft.field)
        return refuse_line(line, "[ %s ] needs a [ moleculetype ] before it.", written.text);
    reader->directive = directive;
    reader->part = directive->part;
    return true;
}

/* Text before the first directive is a remark, as the banners of some force fields are. */
static bool read_line(struct reader *reader, struct line *line)
{
    const struct directive *directive = reader->directive;
    if (text_starts(line->rest, "["))
        return start_directive(reader, line);
    if (!directive)
        return true;
    if (directive->read_into_field)
        return directive->read_into_field(&reader->field, line);
    if (directive->read_into_draft)
        return directive->read_into_draft(&reader->draft, line);
    return !directive->read || directive->read(reader, line);
}

/* An .itp file stands for one molecule of each of its types. A .top file without [ molecules ] may
 * have been cut off. */
static bool check_blocks(struct reader *reader, const struct line *whole)
{
    struct topology *topology = reader->topology;
    if (!reader->directive)
        return refuse_line(whole, "This is neither a GROMACS topology nor an AMBER prmtop file.");
    if (!reader->lists_molecules && !text_ends(text_of(whole->file), ".itp"))
        return refuse_line(whole, "There is no [ molecules ]. Is the file cut off?");
    for (uint32_t t = 0; !reader->lists_molecules && t < topology->type_count; t++)
        APPEND(topology->blocks, topology->block_count, (struct molecule_block){t, 1});
    return topology->block_count || refuse_line(whole, "There is no molecule.");
}

/* Of a long list, those that are used, numbered anew in the order of their first use. */
struct selection {
    uint32_t *place; /* for each in the list: its new number plus 1, or 0 */
    uint32_t *chosen, count;
};

static struct selection selection_new(size_t among)
{
    return (struct selection){allocate(among, sizeof(uint32_t)), allocate(among, sizeof(uint32_t)),
                              0};
}

static void renumber(struct selection *selection, uint32_t *number)
{
    if (!selection->place[*number]) {
        selection->chosen[selection->count++] = *number;
        selection->place[*number] = selection->count;
    }
    *number = selection->place[*number] - 1;
}

static void selection_free(struct selection *selection)
{
    free(selection->place);
    free(selection->chosen);
}

static void keep_used_molecule_types(struct topology *topology)
{
    struct selection used = selection_new(topology->type_count);
    for (uint32_t b = 0; b < topology->block_count; b++)
        renumber(&used, &topology->blocks[b].type);
    struct molecule_type *kept = allocate(used.count, sizeof *kept);
    for (uint32_t t = 0; t < topology->type_count; t++)
        if (used.place[t])
            kept[used.place[t] - 1] = topology->types[t];
        else
            molecule_free(&topology->types[t]);
    free(topology->types);
    topology->types = kept;
    topology->type_count = used.count;
    selection_free(&used);
}

static void fit_used_cmaps(struct topology *topology, const struct force_field *field)
{
    struct selection used = selection_new(field->cmap_type_count);
    for (uint32_t t = 0; t < topology->type_count; t++) {
        struct interaction_list terms = topology->types[t].list[CMAP_DIHEDRALS];
        for (uint32_t c = 0; c < terms.count; c++)
            renumber(&used, &terms.item[c].cmap);
    }
    for (uint32_t c = 0; c < used.count; c++) {
        const struct cmap_type *type = &field->cmap_types[used.chosen[c]];
        APPEND(topology->cmaps, topology->cmap_count,
               cmap_through(type->points, type->energy, KJ_PER_MOL));
    }
    selection_free(&used);
}

static bool tabulate_used_lj_types(struct topology *topology, const struct force_field *field,
                                   const struct line *whole)
{
    struct selection used = selection_new(field->atom_type_count);
    for (uint32_t t = 0; t < topology->type_count; t++)
        for (uint32_t a = 0; a < topology->types[t].atom_count; a++)
            renumber(&used, &topology->types[t].atoms[a].lj_type);
    uint32_t count = used.count;
    if (count <= MAX_LJ_TYPES) {
        topology->lj_type_count = count;
        topology->lj = allocate(count * count, sizeof *topology->lj);
        for (uint32_t p = 0; p < count * count; p++)
            topology->lj[p] = force_field_lj(field, used.chosen[p / count], used.chosen[p % count]);
    }
    selection_free(&used);
    return count <= MAX_LJ_TYPES ||
           refuse_line(whole, "The molecules use more than the limit of %u atom types.",
                       MAX_LJ_TYPES);
}

bool top_read(struct text_file file, const struct preprocessing *options, struct topology *topology,
              struct remarks *remarks)
{
    struct reader reader = {.preprocessor = preprocessor_open(file, options, remarks),
                            .topology = topology,
                            .molecule_names = json_object(),
                            .leap_seen = json_object()};
    force_field_init(&reader.field);
    struct line line, whole = {.file = file.name, .remarks = remarks};
    while (preprocessor_next(reader.preprocessor, &line) && read_line(&reader, &line))
        continue;
    bool sound = !problem_found(&remarks->problem) && finish_molecule(&reader) &&
                 check_blocks(&reader, &whole);
    if (sound) {
        keep_used_molecule_types(topology);
        fit_used_cmaps(topology, &reader.field);
        sound = tabulate_used_lj_types(topology, &reader.field, &whole);
    }
    draft_free(&reader.draft);
    force_field_free(&reader.field);
    json_decref(reader.molecule_names);
    json_decref(reader.leap_seen);
    preprocessor_close(reader.preprocessor);
    return sound;
}
