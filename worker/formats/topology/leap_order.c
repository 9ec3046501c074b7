#include "worker/formats/topology/leap_order.h"

#include "common/memory.h"

#include <stdlib.h>

struct corner {
    struct label type; /* empty for a wildcard */
    uint32_t atom;
};

static void swap(struct corner *a, struct corner *b)
{
    struct corner first = *a;
    *a = *b;
    *b = first;
}

static void sort_two(struct corner *a, struct corner *b)
{
    int order = strcmp(a->type.text, b->type.text);
    if (order > 0 || (order == 0 && a->atom > b->atom))
        swap(a, b);
}

/* grompp takes an improper for the first of its types only if no such first one, even in another
 * molecule type, had its atom numbers. */
static bool is_first(json_t *seen, int function, const struct corner *c)
{
    char *types = format_text("%d: %s %s %s %s", function, c[0].type.text, c[1].type.text,
                              c[2].type.text, c[3].type.text);
    char *atoms =
        format_text("%d %u %u %u %u", function, c[0].atom, c[1].atom, c[2].atom, c[3].atom);
    bool first = name_find(seen, text_of(types)) < 0 && name_find(seen, text_of(atoms)) < 0;
    if (first) {
        name_enter(seen, text_of(types), 0);
        name_enter(seen, text_of(atoms), 0);
    }
    free(types);
    free(atoms);
    return first;
}

void leap_order(json_t *seen, int function, const struct text *names, unsigned wildcards,
                bool has_force, uint32_t *atoms)
{
    struct corner c[4];
    for (int a = 0; a < 4; a++)
        c[a] =
            (struct corner){wildcards >> a & 1 ? (struct label){} : label_of(names[a]), atoms[a]};
    int outer = strcmp(c[0].type.text, c[3].type.text);
    if (has_force && (outer ? outer : strcmp(c[1].type.text, c[2].type.text)) > 0) {
        swap(&c[0], &c[3]);
        swap(&c[1], &c[2]);
    }
    /* The first of its types stays as it is. The third atom is the central one. */
    if (!is_first(seen, function, c)) {
        sort_two(&c[0], &c[1]);
        sort_two(&c[1], &c[3]);
        sort_two(&c[0], &c[1]);
    }
    for (int a = 0; a < 4; a++)
        atoms[a] = c[a].atom;
}
