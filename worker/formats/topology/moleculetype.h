/* A [ moleculetype ] of GROMACS, and the directives that belong to it. */
#pragma once

#include "worker/formats/topology/force_field.h"

/* Its atoms' `lj_type`, and its maps, count among the force field's types. */
struct molecule_draft {
    const struct force_field *field;
    struct molecule_type type;
    int nrexcl;
    struct line heading;
    struct atom_note *notes; /* one for each atom */
    size_t room;             /* for interactions, of the topology's limit */
};

/* Each reads one line of its directive. `leap_seen` is for leap_order, or nullptr. */
bool read_molecule_heading(struct molecule_draft *draft, struct line *line, struct text *name);
bool read_atom(struct molecule_draft *draft, struct line *line);
bool read_interaction(struct molecule_draft *draft, const struct section *section,
                      json_t *leap_seen, struct line *line);
bool read_exclusions(struct molecule_draft *draft, struct line *line);
bool read_cmap(struct molecule_draft *draft, struct line *line);
bool read_weighted_site(struct molecule_draft *draft, struct line *line);

/* Checks the whole, and adds the exclusions that nrexcl asks for. */
bool draft_finish(struct molecule_draft *draft);
void draft_free(struct molecule_draft *draft);
