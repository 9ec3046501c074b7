#include "worker/formats/topology/force_field.h"

#include "common/memory.h"
#include "worker/formats/topology/units.h"

#include <ctype.h>
#include <stdlib.h>

constexpr size_t MAX_CMAP_TYPES = 1000;

static const struct section nonbonded_section = {
    .types_name = "nonbond_params",
    .atoms = 2,
    .functions = (const struct function[]){
        {1, "Lennard-Jones pair", LISTED_PAIRS, false, 2, 0, {1, 1}, molecule_add}, {}}};

static char *copy_of(struct text text)
{
    return format_text("%.*s", (int)text_size(text), text.begin);
}

void force_field_init(struct force_field *field)
{
    *field = (struct force_field){.fudge_lj = 1,
                                  .fudge_qq = 1,
                                  .atom_type_names = json_object(),
                                  .bonded_type_names = json_object()};
}

void force_field_free(struct force_field *field)
{
    for (size_t t = 0; t < field->atom_type_count; t++) {
        free(field->atom_types[t].name);
        free(field->atom_types[t].bonded_type);
    }
    for (size_t t = 0; t < field->cmap_type_count; t++) {
        for (int a = 0; a < MAX_INTERACTION_ATOMS; a++)
            free(field->cmap_types[t].atom[a]);
        free(field->cmap_types[t].energy);
    }
    json_decref(field->atom_type_names);
    json_decref(field->bonded_type_names);
    free(field->atom_types);
    free(field->bonded_types);
    free(field->terms);
    free(field->cmap_types);
}

bool read_defaults(struct force_field *field, struct line *line)
{
    if (field->combination_rule)
        return refuse_line(line, "This is a second [ defaults ]. A topology has one force field.");
    struct text function, generates;
    double power = 12;
    if (!take_word(line, "nbfunc", &function))
        return false;
    if (!text_is(function, "1") && !text_is(function, "LJ"))
        return refuse_line(line,
                           "nbfunc is %.*s. Only Lennard-Jones (1) is supported, and not "
                           "Buckingham (2).",
                           QUOTED(function));
    if (!take_integer(line, "the combination rule", 1, 3, &field->combination_rule))
        return false;
    if (text_take_word(&line->rest, &generates) && !text_starts(generates, "y") &&
        !text_starts(generates, "n"))
        return refuse_line(line, "gen-pairs is yes or no, and not \"%.*s\".", QUOTED(generates));
    field->generates_pairs = text_starts(generates, "y");
    return (!line_has_more(line) || take_number(line, "fudgeLJ", &field->fudge_lj)) &&
           (!line_has_more(line) || take_number(line, "fudgeQQ", &field->fudge_qq)) &&
           (!line_has_more(line) || take_number(line, "the power of the repulsion", &power)) &&
           (power == 12 ||
            refuse_line(line, "A repulsion of the power %g is not supported.", power));
}

static void warn_of_redefinition(const struct line *line)
{
    warn_of_line(line, "redefined_type",
                 "This type was defined before, with other parameters. The later ones count, as "
                 "with grompp -maxwarn.");
}

static void enter_atom_type(struct force_field *field, const struct line *line,
                            struct atom_type type)
{
    long known = name_find(field->atom_type_names, text_of(type.name));
    if (known < 0) {
        name_enter(field->atom_type_names, text_of(type.name), field->atom_type_count);
        APPEND(field->atom_types, field->atom_type_count, type);
        return;
    }
    struct atom_type *old = &field->atom_types[known];
    if (old->vw.v != type.vw.v || old->vw.w != type.vw.w || old->mass != type.mass ||
        old->charge != type.charge || strcmp(old->bonded_type, type.bonded_type) != 0)
        warn_of_redefinition(line);
    free(old->name);
    free(old->bonded_type);
    *old = type;
}

static bool is_letter(struct text word)
{
    return text_size(word) == 1 && isalpha((unsigned char)*word.begin);
}

/* name [bonded type] [atomic number] mass charge ptype V W. The place of ptype, a single letter,
 * tells how many of the optional fields there are. */
bool read_atom_type(struct force_field *field, struct line *line)
{
    struct text word[6], rest = line->rest, name, bonded_type, particle;
    for (size_t w = 0; w < COUNT_OF(word); w++)
        text_take_word(&rest, &word[w]);
    double number;
    int optional = is_letter(word[5]) ? 2 : is_letter(word[3]) ? 0 : 1;
    bool has_number = optional == 2 || (optional == 1 && is_number(word[1], &number));
    struct atom_type type = {};
    if (!take_word(line, "the type's name", &name))
        return false;
    bonded_type = name;
    if ((optional > has_number && !take_word(line, "the type's mass", &bonded_type)) ||
        (has_number && !take_integer(line, "the atomic number", -1, 999, &type.atomic_number)) ||
        !take_number(line, "the type's mass", &type.mass) ||
        !take_number(line, "the type's charge", &type.charge) ||
        !take_word(line, "the particle type", &particle) ||
        !take_number(line, "σ or C6", &type.vw.v) || !take_number(line, "ε or C12", &type.vw.w))
        return false;
    if (!is_letter(particle) || !strchr("ANSBVD", toupper(*particle.begin)))
        return refuse_line(line, "\"%.*s\" is no particle type, such as A or V.", QUOTED(particle));
    if (type.vw.w < 0 || (field->combination_rule == 1 && type.vw.v < 0))
        return refuse_line(line, "A negative ε, C6 or C12 cannot be combined with other types'.");
    type.is_shell = text_is(particle, "S") || text_is(particle, "B");
    type.atomic_number = type.atomic_number > 0 ? type.atomic_number : 0;
    type.name = copy_of(name);
    type.bonded_type = copy_of(bonded_type);
    enter_atom_type(field, line, type);
    return true;
}

/* Dihedrals of functions 1 and 9 share their types. The caller frees the key. */
static struct buffer key_of(const struct section *section, int function, const struct text *names,
                            bool reversed)
{
    struct buffer key = {};
    buffer_printf(&key, "%s %d", section->types_name,
                  section == &dihedrals_section && function == 9 ? 1 : function);
    for (int a = 0; a < section->atoms; a++) {
        struct text name = names[reversed ? section->atoms - 1 - a : a];
        buffer_append(&key, " ", 1);
        buffer_append(&key, name.begin, text_size(name));
    }
    return key;
}

static struct bonded_type *find_in_order(const struct force_field *field,
                                         const struct section *section, int function,
                                         const struct text *names, bool reversed)
{
    struct buffer key = key_of(section, function, names, reversed);
    long place = name_find(field->bonded_type_names, (struct text){key.data, key.data + key.size});
    buffer_free(&key);
    return place < 0 ? nullptr : &field->bonded_types[place];
}

static struct bonded_type *find_exactly(const struct force_field *field,
                                        const struct section *section, int function,
                                        const struct text *names)
{
    struct bonded_type *type = find_in_order(field, section, function, names, false);
    return type ? type : find_in_order(field, section, function, names, true);
}

struct bonded_type force_field_find(const struct force_field *field, const struct section *section,
                                    int function, const struct text *names)
{
    struct bonded_type best = {};
    unsigned patterns = section == &dihedrals_section ? 1U << section->atoms : 1;
    for (unsigned trial = 0; trial < 2 * patterns; trial++) {
        unsigned wildcards = trial % patterns;
        bool reversed = trial >= patterns;
        struct text pattern[MAX_INTERACTION_ATOMS];
        for (int a = 0; a < section->atoms; a++)
            pattern[a] = wildcards >> a & 1 ? text_of("X") : names[a];
        const struct bonded_type *type = find_in_order(field, section, function, pattern, reversed);
        int more = __builtin_popcount(wildcards) - __builtin_popcount(best.wildcards);
        if (type && (!best.count || more < 0 || (more == 0 && type->first < best.first))) {
            best = *type;
            best.wildcards = wildcards;
        }
    }
    return best;
}

static bool has_term(const struct force_field *field, const struct bonded_type *type,
                     const struct interaction *term)
{
    for (size_t t = type->first; t < type->first + type->count; t++)
        if (same_parameters(&field->terms[t], term))
            return true;
    return false;
}

/* As in grompp, lines of function 9 for the same types add up if they follow each other. */
static bool enter_bonded_type(struct force_field *field, const struct section *section,
                              int function, const struct text *names, struct interaction term,
                              const struct line *line)
{
    constexpr size_t MOST_TERMS = 100;
    struct bonded_type *type = find_exactly(field, section, function, names);
    bool adds_up = section == &dihedrals_section && function == 9;
    bool goes_on = adds_up && type && type->first + type->count == field->term_count &&
                   find_in_order(field, section, function, names, false);
    if (!type) {
        struct buffer key = key_of(section, function, names, false);
        name_enter(field->bonded_type_names, (struct text){key.data, key.data + key.size},
                   field->bonded_type_count);
        buffer_free(&key);
        APPEND(field->bonded_types, field->bonded_type_count,
               (struct bonded_type){.first = field->term_count, .count = 1});
        APPEND(field->terms, field->term_count, term);
    } else if (goes_on) {
        type->repeats_a_line |= has_term(field, type, &term);
        if (++type->count > MOST_TERMS)
            return refuse_line(line, "A dihedral has at most %zu terms.", MOST_TERMS);
        APPEND(field->terms, field->term_count, term);
    } else if (type->count == 1 && has_term(field, type, &term)) {
        return true;
    } else if (type->count == 1 && !adds_up) {
        warn_of_redefinition(line);
        field->terms[type->first] = term;
    } else {
        return refuse_line(line, "This dihedral type was defined before, with other parameters. "
                                 "The lines of function 9 for one type must follow each other.");
    }
    return true;
}

/* An old form names two types only: the outer ones of an improper, or else the inner ones. */
static bool take_short_dihedral(struct line *line, struct text *names)
{
    struct text rest = line->rest, first, second, function, any = text_of("X");
    text_take_word(&rest, &first);
    text_take_word(&rest, &second);
    struct text after_names = rest;
    text_take_word(&rest, &function);
    if (text_size(function) != 1 || !isdigit((unsigned char)*function.begin))
        return false;
    bool improper = text_is(function, "2");
    names[0] = improper ? first : any;
    names[1] = improper ? any : first;
    names[2] = improper ? any : second;
    names[3] = improper ? second : any;
    line->rest = after_names;
    return true;
}

bool read_bonded_type(struct force_field *field, const struct section *section, struct line *line)
{
    struct text names[MAX_INTERACTION_ATOMS];
    if (section != &dihedrals_section || !take_short_dihedral(line, names))
        for (int a = 0; a < section->atoms; a++)
            if (!take_word(line, "an atom type", &names[a]))
                return false;
    /* A slip in one of these names would leave the combination rule in force, unnoticed. */
    if (section == &pairs_section || section == &nonbonded_section)
        for (int a = 0; a < section->atoms; a++)
            if (name_find(field->atom_type_names, names[a]) < 0)
                return refuse_line(line, "There is no atom type %.*s.", QUOTED(names[a]));
    int number;
    if (!take_integer(line, "the function type", 1, 99, &number))
        return false;
    const struct function *function = section_function(section, number);
    if (!function)
        return refuse_line(line, "Function type %d is not supported in [ %s ].", number,
                           section->types_name);
    /* What is not supported is refused where a molecule uses it. */
    struct interaction term = {};
    return !function->add || (take_parameters(line, function, term.parameter) &&
                              enter_bonded_type(field, section, number, names, term, line));
}

bool read_nonbonded_type(struct force_field *field, struct line *line)
{
    return read_bonded_type(field, &nonbonded_section, line);
}

bool read_cmap_type(struct force_field *field, struct line *line)
{
    if (field->cmap_type_count == MAX_CMAP_TYPES)
        return refuse_line(line, "There are more than the limit of %zu maps.", MAX_CMAP_TYPES);
    APPEND(field->cmap_types, field->cmap_type_count, (struct cmap_type){});
    struct cmap_type *type = &field->cmap_types[field->cmap_type_count - 1];
    for (int a = 0; a < MAX_INTERACTION_ATOMS; a++) {
        struct text name;
        if (!take_word(line, "an atom type", &name))
            return false;
        type->atom[a] = copy_of(name);
    }
    int function, points, across;
    if (!take_integer(line, "the function type", 1, 1, &function) ||
        !take_integer(line, "the size of the grid", FEWEST_CMAP_POINTS, MAX_CMAP_POINTS, &points) ||
        !take_integer(line, "the other size of the grid", points, points, &across))
        return false;
    type->points = points;
    type->energy = allocate(points * points, sizeof *type->energy);
    for (int p = 0; p < points * points; p++)
        if (!take_number(line, "a value of the grid", &type->energy[p]))
            return false;
    return !line_has_more(line) || refuse_line(line, "There are more values than the grid has.");
}

/* A negative σ stands for a repulsion without attraction. */
struct lj_pair force_field_convert(const struct force_field *field, struct vw vw)
{
    if (field->combination_rule == 1)
        return (struct lj_pair){vw.v * KJ_PER_MOL * pow(NM, 6), vw.w * KJ_PER_MOL * pow(NM, 12)};
    double sixth = pow(vw.v * NM, 6), depth = 4 * vw.w * KJ_PER_MOL;
    return (struct lj_pair){vw.v < 0 ? 0 : depth * sixth, depth * sixth * sixth};
}

static bool find_listed_pair(const struct force_field *field, const struct section *section,
                             size_t a, size_t b, struct lj_pair *pair)
{
    struct text names[MAX_INTERACTION_ATOMS] = {text_of(field->atom_types[a].name),
                                                text_of(field->atom_types[b].name)};
    const struct bonded_type *type = find_exactly(field, section, 1, names);
    if (type) {
        const double *parameter = field->terms[type->first].parameter;
        *pair = force_field_convert(field, (struct vw){parameter[0], parameter[1]});
    }
    return type;
}

struct lj_pair force_field_lj(const struct force_field *field, size_t a, size_t b)
{
    struct lj_pair pair;
    if (find_listed_pair(field, &nonbonded_section, a, b, &pair))
        return pair;
    struct vw one = field->atom_types[a].vw, other = field->atom_types[b].vw;
    double v = field->combination_rule == 2 ? (fabs(one.v) + fabs(other.v)) / 2
                                            : sqrt(fabs(one.v * other.v));
    return force_field_convert(
        field, (struct vw){one.v < 0 || other.v < 0 ? -v : v, sqrt(one.w * other.w)});
}

bool force_field_lj_14(const struct force_field *field, size_t a, size_t b, struct lj_pair *pair)
{
    if (find_listed_pair(field, &pairs_section, a, b, pair))
        return true;
    struct lj_pair whole = force_field_lj(field, a, b);
    *pair = (struct lj_pair){field->fudge_lj * whole.c6, field->fudge_lj * whole.c12};
    return field->generates_pairs;
}
