/* GROMACS's function types: what a number after the atoms of an interaction means. */
#pragma once

#include "worker/formats/topology/line.h"

/* A directive of interactions. Most have another, with their parameters by type. */
struct section {
    const char *name, *types_name;
    int atoms;
    const struct function *functions; /* they end with an empty one */
};

struct function {
    int number;
    const char *name;
    enum interaction_kind kind;
    bool is_chemical_bond; /* it counts for nrexcl */
    int parameters, parameters_of_b;
    double unit[MAX_PARAMETERS];

    /* Takes parameters in our units and GROMACS's order. nullptr if the function is refused. */
    void (*add)(struct molecule_type *type, enum interaction_kind kind, struct interaction given);
};

extern const struct section dihedrals_section, pairs_section, settles_section;

/* Each is nullptr if there is none. */
const struct section *section_named(const char *name);
const struct section *section_with_types(const char *name);
const struct function *section_function(const struct section *section, int number);

/* Takes the rest of the line, and converts the parameters of state A. */
[[nodiscard]] bool take_parameters(struct line *line, const struct function *function,
                                   double parameter[MAX_PARAMETERS]);

void warn_of_state_b(const struct line *line);
