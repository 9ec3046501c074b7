#include "worker/formats/topology/functions.h"

#include "common/memory.h"
#include "common/spelling.h"
#include "worker/formats/topology/units.h"

static void add_nothing(struct molecule_type *, enum interaction_kind, struct interaction)
{
}

static void add_urey_bradley(struct molecule_type *type, enum interaction_kind kind,
                             struct interaction given)
{
    const uint32_t *atom = given.atom;
    const double *p = given.parameter;
    molecule_add(type, HARMONIC_ANGLES,
                 (struct interaction){{atom[0], atom[1], atom[2]}, .spring = {p[0], p[1]}});
    molecule_add(type, kind, (struct interaction){{atom[0], atom[2]}, .spring = {p[2], p[3]}});
}

/* OPLS's [f1 (1 + cos φ) + f2 (1 − cos 2φ) + f3 (1 + cos 3φ) + f4 (1 − cos 4φ)] / 2. */
static void add_fourier(struct molecule_type *type, enum interaction_kind kind,
                        struct interaction given)
{
    double *c = given.parameter, f1 = c[0], f2 = c[1], f3 = c[2], f4 = c[3];
    c[0] = f2 + (f1 + f3) / 2;
    c[1] = (3 * f3 - f1) / 2;
    c[2] = 4 * f4 - f2;
    c[3] = -2 * f3;
    c[4] = -4 * f4;
    molecule_add(type, kind, given);
}

/* The parameters are the weights of all constructing atoms but the first, which has the rest. */
static void add_weights(struct molecule_type *type, int atoms, struct interaction given)
{
    const double *p = given.parameter, weight[] = {1 - p[0] - p[1], p[0], p[1]};
    for (int a = 0; a < atoms; a++)
        molecule_add(type, VSITE_WEIGHTS,
                     (struct interaction){{given.atom[0], given.atom[1 + a]}, .weight = weight[a]});
}

static void add_site_1(struct molecule_type *type, enum interaction_kind, struct interaction given)
{
    add_weights(type, 1, given);
}

static void add_site_2(struct molecule_type *type, enum interaction_kind, struct interaction given)
{
    add_weights(type, 2, given);
}

static void add_site_3(struct molecule_type *type, enum interaction_kind, struct interaction given)
{
    add_weights(type, 3, given);
}

#define FUNCTIONS(...) ((const struct function[]){__VA_ARGS__, {}})
#define REFUSED(which, called) {.number = (which), .name = (called)}
constexpr double KJ = KJ_PER_MOL;
constexpr double KJ_PER_NM2 = KJ / (NM * NM);
constexpr double KJ_PER_NM4 = KJ_PER_NM2 / (NM * NM);

static const struct section bonds_section = {
    "bonds", "bondtypes", 2,
    FUNCTIONS(
        {1, "bond", HARMONIC_BONDS, true, 2, 2, {NM, KJ_PER_NM2}, molecule_add},
        {2, "GROMOS-96 bond", QUARTIC_BONDS, true, 2, 2, {NM, KJ_PER_NM4}, molecule_add},
        {5, "connection", CHEMICAL_BONDS, true, 0, 0, {}, add_nothing},
        {6, "harmonic potential", HARMONIC_BONDS, false, 2, 2, {NM, KJ_PER_NM2}, molecule_add},
        REFUSED(3, "Morse bond"), REFUSED(4, "cubic bond"), REFUSED(7, "FENE bond"),
        REFUSED(8, "tabulated bond"), REFUSED(9, "tabulated bond"),
        REFUSED(10, "restraint potential"))};

/* What the last two parameters mean depends on the combination rule. */
const struct section pairs_section = {
    "pairs", "pairtypes", 2,
    FUNCTIONS({1, "pair", LISTED_PAIRS, false, 2, 2, {1, 1}, molecule_add},
              {2, "pair with charges", LISTED_PAIRS, false, 5, 0, {1, 1, 1, 1, 1}, molecule_add})};

static const struct section angles_section = {
    "angles", "angletypes", 3,
    FUNCTIONS({1, "angle", HARMONIC_ANGLES, false, 2, 2, {DEGREE, KJ}, molecule_add},
              {2, "GROMOS-96 angle", COSINE_ANGLES, false, 2, 2, {DEGREE, KJ}, molecule_add},
              {5,
               "Urey-Bradley angle",
               UREY_BRADLEY,
               false,
               4,
               4,
               {DEGREE, KJ, NM, KJ_PER_NM2},
               add_urey_bradley},
              REFUSED(3, "bond-bond cross term"), REFUSED(4, "bond-angle cross term"),
              REFUSED(6, "quartic angle"), REFUSED(8, "tabulated angle"),
              REFUSED(9, "linear angle"), REFUSED(10, "restricted bending potential"))};

const struct section dihedrals_section = {
    "dihedrals", "dihedraltypes", 4,
    FUNCTIONS(
        {1, "proper dihedral", PERIODIC_DIHEDRALS, false, 3, 3, {DEGREE, KJ, 1}, molecule_add},
        {2, "improper dihedral", HARMONIC_IMPROPERS, false, 2, 2, {DEGREE, KJ}, molecule_add},
        {3,
         "Ryckaert-Bellemans dihedral",
         RYCKAERT_BELLEMANS,
         false,
         6,
         6,
         {KJ, KJ, KJ, KJ, KJ, KJ},
         molecule_add},
        {4, "periodic improper", PERIODIC_DIHEDRALS, false, 3, 3, {DEGREE, KJ, 1}, molecule_add},
        {5, "Fourier dihedral", RYCKAERT_BELLEMANS, false, 4, 4, {KJ, KJ, KJ, KJ}, add_fourier},
        {9, "proper dihedral", PERIODIC_DIHEDRALS, false, 3, 3, {DEGREE, KJ, 1}, molecule_add},
        REFUSED(8, "tabulated dihedral"), REFUSED(10, "restricted dihedral"),
        REFUSED(11, "combined bending-torsion potential"))};

static const struct section constraints_section = {
    "constraints", "constrainttypes", 2,
    FUNCTIONS({1, "constraint", CONSTRAINTS, true, 1, 1, {NM}, molecule_add},
              {2, "constraint", CONSTRAINTS, false, 1, 1, {NM}, molecule_add})};

/* A line names only the oxygen. */
const struct section settles_section = {
    "settles", nullptr, 1, FUNCTIONS({1, "settle", SETTLES, false, 2, 0, {NM, NM}, molecule_add})};

static const struct section site_1_section = {
    "virtual_sites1", nullptr, 2,
    FUNCTIONS({1, "virtual site", VSITE_WEIGHTS, false, 0, 0, {}, add_site_1})};

static const struct section site_2_section = {
    "virtual_sites2", nullptr, 3,
    FUNCTIONS({1, "virtual site", VSITE_WEIGHTS, false, 1, 0, {1}, add_site_2},
              {2, "virtual site 2fd", VSITE_2FD, false, 1, 0, {NM}, molecule_add})};

static const struct section site_3_section = {
    "virtual_sites3", nullptr, 4,
    FUNCTIONS({1, "virtual site", VSITE_WEIGHTS, false, 2, 0, {1, 1}, add_site_3},
              {2, "virtual site 3fd", VSITE_3FD, false, 2, 0, {1, NM}, molecule_add},
              {3, "virtual site 3fad", VSITE_3FAD, false, 2, 0, {DEGREE, NM}, molecule_add},
              {4, "virtual site 3out", VSITE_3OUT, false, 3, 0, {1, 1, 1 / NM}, molecule_add})};

static const struct section site_4_section = {
    "virtual_sites4", nullptr, 5,
    FUNCTIONS({2, "virtual site 4fdn", VSITE_4FDN, false, 3, 0, {1, 1, NM}, molecule_add},
              REFUSED(1, "virtual site 4fd"))};

static const struct section *const sections[] = {
    &bonds_section,   &pairs_section,  &angles_section, &dihedrals_section, &constraints_section,
    &settles_section, &site_1_section, &site_2_section, &site_3_section,    &site_4_section,
};

const struct section *section_named(const char *name)
{
    for (size_t s = 0; s < COUNT_OF(sections); s++)
        if (spelled_alike(name, sections[s]->name))
            return sections[s];
    return nullptr;
}

const struct section *section_with_types(const char *name)
{
    for (size_t s = 0; s < COUNT_OF(sections); s++)
        if (sections[s]->types_name && spelled_alike(name, sections[s]->types_name))
            return sections[s];
    return nullptr;
}

const struct function *section_function(const struct section *section, int number)
{
    for (const struct function *function = section->functions; function->name; function++)
        if (function->number == number)
            return function;
    return nullptr;
}

void warn_of_state_b(const struct line *line)
{
    warn_of_line(line, "state_b", "This gives a state B. Only state A is used.");
}

bool take_parameters(struct line *line, const struct function *function,
                     double parameter[MAX_PARAMETERS])
{
    double given[2 * MAX_PARAMETERS + 1] = {};
    int count = 0, of_a = function->parameters, of_both = of_a + function->parameters_of_b;
    for (struct text word; count <= of_both && is_number(line_peek(line), &given[count]); count++)
        text_take_word(&line->rest, &word);
    /* Like grompp, allow a remark after a whole set. */
    if (count < of_a && line_has_more(line))
        return refuse_line(line, "\"%.*s\" is neither a number nor a defined macro.",
                           QUOTED(line_peek(line)));
    if (count != of_a && count != of_both)
        return refuse_line(line, "A %s takes %d parameters, and this line has %s.", function->name,
                           of_a, count < of_a ? "fewer" : "more");
    if (function->kind == PERIODIC_DIHEDRALS && given[2] != floor(given[2]))
        return refuse_line(line, "The multiplicity %g is no whole number.", given[2]);
    for (int p = 0; p < MAX_PARAMETERS; p++)
        parameter[p] = p < of_a ? given[p] * function->unit[p] : 0;
    for (int p = of_a; p < count; p++)
        if (given[p] != given[p - of_a]) {
            warn_of_state_b(line);
            break;
        }
    return true;
}
