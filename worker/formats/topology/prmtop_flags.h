/* The layout of an AMBER prmtop file: sections that each have a %FLAG with their name, a %FORMAT,
 * and values in fixed columns. */
#pragma once

#include "worker/formats/topology/line.h"

struct flag {
    struct label name;
    struct line heading;
    struct text body; /* the lines after the heading */
};

/* After the first problem, nothing more is read, and all that is asked for is nullptr. */
struct prmtop {
    struct line whole;
    struct flag *flags;
    size_t flag_count;
    void **arrays; /* those handed out, which last until prmtop_close */
    size_t array_count;
};

bool prmtop_open(struct prmtop *prmtop, struct text_file file, struct remarks *remarks);
void prmtop_close(struct prmtop *prmtop);

/* nullptr if there is none. */
const struct flag *prmtop_flag(const struct prmtop *prmtop, const char *name);
size_t prmtop_count(struct prmtop *prmtop, const char *name);

/* A section's values, of which there must be just `count`. */
const double *prmtop_numbers(struct prmtop *prmtop, const char *name, size_t count);
const int *prmtop_integers(struct prmtop *prmtop, const char *name, size_t count, int least,
                           int most);
const struct label *prmtop_labels(struct prmtop *prmtop, const char *name, size_t count);

/* The line that holds this value of a section, for a message. */
struct line prmtop_line(const struct prmtop *prmtop, const char *name, size_t index);
