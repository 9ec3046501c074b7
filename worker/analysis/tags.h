/* The pieces of a path by which people tell their repeats and legs apart. */
#pragma once

#include "worker/formats/text.h"

/* A word, such as "coul", or a word with its number, such as "run_2". */
struct tag {
    struct text text;
    struct text word, number; /* either may be empty */
    size_t depth;             /* the folders between it and the file */
};

enum { MOST_TAGS = 48 };

/* Those nearest to the file, in the path's order. Words for a direction are left out. */
struct tags {
    size_t count;
    struct tag tag[MOST_TAGS];
};

void tags_read(struct tags *tags, const char *path);
bool tags_equal(const struct tag *a, const struct tag *b);
bool tags_have(const struct tags *tags, const struct tag *tag);

/* Like "rep2" or "run_b". */
bool tag_names_repeat(const struct tag *tag);

/* The same, or like "2", "prod2" or "part2": it counts runs of one and the same change. */
bool tag_counts_runs(const struct tag *tag);

/* Like "coul", "vdw" or "complex". */
bool tag_names_leg(const struct tag *tag);

/* Like "coul" or "vdw": a part of one leg, to be added to the others. */
bool tag_names_sub_leg(const struct tag *tag);

/* Where a leg of a thermodynamic cycle takes place. "ligand" and "free" mean the solvent, unless
 * another word says more. */
enum environment { NO_ENVIRONMENT, IN_VACUUM, AS_LIGAND, IN_SOLVENT, IN_COMPLEX };
enum environment environment_named(struct text word);
