/* The part of a GROMACS topology before its molecules: the defaults, and parameters by type. */
#pragma once

#include "worker/formats/topology/functions.h"

/* The combination rule says whether these are C6 and C12, or σ and ε. */
struct vw {
    double v, w;
};

struct atom_type {
    char *name;
    char *bonded_type;
    int atomic_number;
    double mass, charge;
    bool is_shell;
    struct vw vw;
};

/* The parameters for some types of atoms. Only dihedrals of function 9 have several terms. */
struct bonded_type {
    size_t first, count; /* among the force field's terms, whose atoms are not set */
    bool repeats_a_line; /* which old versions of grompp count once, and new ones twice */
    unsigned wildcards;  /* a bit for each atom, in the order of the interaction */
};

struct cmap_type {
    char *atom[MAX_INTERACTION_ATOMS]; /* each a bonded type, or TYPE-RESIDUE, or TYPE-* */
    int points;
    double *energy; /* in kJ/mol, as cmap_through takes them */
};

struct force_field {
    int combination_rule; /* 0 before [ defaults ] */
    bool generates_pairs;
    double fudge_lj, fudge_qq;

    json_t *atom_type_names;
    struct atom_type *atom_types;
    size_t atom_type_count;

    json_t *bonded_type_names; /* also of [ pairtypes ] and [ nonbond_params ] */
    struct bonded_type *bonded_types;
    size_t bonded_type_count;
    struct interaction *terms;
    size_t term_count;

    struct cmap_type *cmap_types;
    size_t cmap_type_count;
};

void force_field_init(struct force_field *field);
void force_field_free(struct force_field *field);

/* Each reads one line of its directive. */
bool read_defaults(struct force_field *field, struct line *line);
bool read_atom_type(struct force_field *field, struct line *line);
bool read_nonbonded_type(struct force_field *field, struct line *line);
bool read_cmap_type(struct force_field *field, struct line *line);
bool read_bonded_type(struct force_field *field, const struct section *section, struct line *line);

/* The entry for an interaction between atoms with these names of types; of dihedrals, the first
 * with the fewest wildcards. Its count is 0 if there is none. */
struct bonded_type force_field_find(const struct force_field *field, const struct section *section,
                                    int function, const struct text *names);

struct lj_pair force_field_convert(const struct force_field *field, struct vw vw);

/* Between two atom types: ordinarily, and as a 1-4 pair, for which there may be none. */
struct lj_pair force_field_lj(const struct force_field *field, size_t a, size_t b);
bool force_field_lj_14(const struct force_field *field, size_t a, size_t b, struct lj_pair *pair);
