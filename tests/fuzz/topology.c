/* The readers of topologies and coordinates. A refusal has a reason, and what is taken keeps the
 * promises of worker/model/topology.h. What follows a NUL in the input is every included file. */
#include "tests/fuzz/fuzz.h"

#include "common/memory.h"
#include "worker/formats/topology/coordinates.h"
#include "worker/formats/topology/read.h"
#include "worker/model/virtual_sites.h"

#include <stdlib.h>

static bool include(void *text, const char *, const struct line *, struct text_file *found)
{
    *found = (struct text_file){"included", *(struct text *)text};
    return true;
}

static void check_list(const struct topology *topology, const struct molecule_type *type,
                       enum interaction_kind kind)
{
    for (uint32_t n = 0; n < type->list[kind].count; n++) {
        const struct interaction *term = &type->list[kind].item[n];
        for (int a = 0; a < interaction_atoms(kind); a++)
            assert(term->atom[a] < type->atom_count);
        assert(kind != CMAP_DIHEDRALS || term->cmap < topology->cmap_count);
        assert(kind < VSITE_WEIGHTS ||
               (!type->atoms[term->atom[0]].mass && type->atoms[term->atom[1]].mass));
        if (kind != EXCLUSIONS && kind != CHEMICAL_BONDS)
            continue;
        assert(term->atom[0] < term->atom[1]);
        assert(!n || term[-1].atom[0] < term->atom[0] ||
               (term[-1].atom[0] == term->atom[0] && term[-1].atom[1] < term->atom[1]));
    }
}

static void check_topology(const struct topology *topology)
{
    uint32_t atoms = 0;
    for (struct molecule molecule = {}; topology_next_molecule(topology, &molecule);)
        atoms += molecule.type->atom_count;
    assert(atoms && atoms <= MAX_TOPOLOGY_ATOMS && atoms == topology_atom_count(topology));
    struct point *points = allocate(atoms, sizeof *points);
    struct cell cell = cube(30);
    (void)virtual_sites_place(topology, &cell, points);
    free(points);
    for (uint32_t t = 0; t < topology->type_count; t++) {
        const struct molecule_type *type = &topology->types[t];
        for (uint32_t a = 0; a < type->atom_count; a++)
            assert(type->atoms[a].lj_type < topology->lj_type_count && type->atoms[a].mass >= 0);
        for (enum interaction_kind kind = 0; kind < INTERACTION_KINDS; kind++)
            check_list(topology, type, kind);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct text all = {(const char *)data, (const char *)data + size};
    struct text_file file = {size % 2 ? "f.top" : "f.itp", text_before(all, '\0')};
    struct text included = {file.text.end + (file.text.end < all.end), all.end};
    struct preprocessing options = {.include = include, .state = &included};
    struct remarks remarks = {.warnings = json_array()};

    struct topology topology;
    bool taken = topology_read(file, &options, &topology, &remarks);
    assert(taken != problem_found(&remarks.problem));
    if (taken)
        check_topology(&topology);

    struct coordinates coordinates;
    remarks.problem = (struct problem){};
    taken =
        coordinates_read((struct text_file){"f", taken ? included : all}, &coordinates, &remarks) &&
        coordinates_fit(&coordinates, "f", &topology, &remarks);
    assert(taken != problem_found(&remarks.problem));

    coordinates_free(&coordinates);
    topology_free(&topology);
    json_decref(remarks.warnings);
    return 0;
}
