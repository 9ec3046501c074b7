#include "worker/formats/boresch_top.h"

#include "common/job/work_spec.h"
#include "common/json.h"
#include "common/memory.h"
#include "worker/formats/text.h"

enum { SPRINGS = 6 };

/* `first` is the place of its first spring among the six. */
static const struct kind {
    const char *section;
    size_t atoms, first, count;
    double harmonic[2]; /* its function types */
} kinds[] = {
    {"bonds", 2, 0, 1, {6, 1}}, {"angles", 3, 1, 2, {1, 1}}, {"dihedrals", 4, 3, 3, {2, 2}}};

struct springs {
    double centre[SPRINGS], constant[SPRINGS];
    size_t found[COUNT_OF(kinds)];
};

/* Of states A and B, the one with the stiffer spring is restrained. */
static bool read_spring(struct springs *springs, const struct kind *kind, struct text line,
                        const struct input *input)
{
    double row[9];
    size_t count = text_take_numbers(&line, row, COUNT_OF(row)),
           *found = &springs->found[kind - kinds];
    const double *type = row + kind->atoms;
    if ((count != kind->atoms + 3 && count != kind->atoms + 5) || text_size(text_trimmed(line)) ||
        (*type != kind->harmonic[0] && *type != kind->harmonic[1]))
        return refuse_file(input->problem, input->source.name, input->line,
                           "A Boresch restraint under [ %s ] has %zu atoms, the harmonic type %g, "
                           "and its centre and force constant as numbers.",
                           kind->section, kind->atoms, kind->harmonic[0]);
    const double *state = count == kind->atoms + 5 && type[4] > type[2] ? type + 3 : type + 1;
    if (*found < kind->count) {
        springs->centre[kind->first + *found] = state[0];
        springs->constant[kind->first + *found] = state[1];
    }
    ++*found;
    return true;
}

json_t *boresch_read_topology(struct source source, struct problem *problem)
{
    struct input *input = input_open(source, MAX_FILE_BYTES, problem);
    struct springs springs = {};
    const struct kind *kind = nullptr;
    bool between_molecules = false;
    for (struct text line; !problem_found(problem) && input_line(input, &line);) {
        line = text_trimmed(text_before(line, ';'));
        if (text_starts(line, "[")) {
            struct text section = text_trimmed(text_before(text_after(line, "["), ']'));
            between_molecules |= text_is(section, "intermolecular_interactions");
            kind = nullptr;
            for (size_t k = 0; between_molecules && k < COUNT_OF(kinds); k++)
                kind = text_is(section, kinds[k].section) ? &kinds[k] : kind;
        } else if (kind && text_size(line) && *line.begin != '#') {
            read_spring(&springs, kind, line, input);
        }
    }
    input_close(input);
    for (size_t k = 0; k < COUNT_OF(kinds); k++)
        if (springs.found[k] != kinds[k].count)
            refuse_file(problem, source.name, 0,
                        "Under [ intermolecular_interactions ] it has %zu %s, where Boresch "
                        "restraints have %zu. Give the file that has them, or their numbers.",
                        springs.found[k], kinds[k].section, kinds[k].count);
    return problem_found(problem)
               ? nullptr
               : json_pack("{so so so}", "distance", json_figure(springs.centre[0]), "angles",
                           json_figures(springs.centre + 1, 2), "force_constants",
                           json_figures(springs.constant, SPRINGS));
}
