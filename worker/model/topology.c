#include "worker/model/topology.h"

#include "common/memory.h"

#include <stdlib.h>

int interaction_atoms(enum interaction_kind kind)
{
    switch (kind) {
    case HARMONIC_BONDS:
    case QUARTIC_BONDS:
    case UREY_BRADLEY:
    case LISTED_PAIRS:
    case CHEMICAL_BONDS:
    case EXCLUSIONS:
    case CONSTRAINTS:
    case VSITE_WEIGHTS:
        return 2;
    case HARMONIC_ANGLES:
    case COSINE_ANGLES:
    case SETTLES:
    case VSITE_2FD:
        return 3;
    case PERIODIC_DIHEDRALS:
    case RYCKAERT_BELLEMANS:
    case HARMONIC_IMPROPERS:
    case VSITE_3FD:
    case VSITE_3FAD:
    case VSITE_3OUT:
        return 4;
    case CMAP_DIHEDRALS:
    case VSITE_4FDN:
        return 5;
    case INTERACTION_KINDS:
    }
    return 0;
}

bool same_parameters(const struct interaction *a, const struct interaction *b)
{
    bool same = true;
    for (int p = 0; p < MAX_PARAMETERS; p++)
        same &= a->parameter[p] == b->parameter[p];
    return same;
}

uint32_t topology_atom_count(const struct topology *topology)
{
    uint32_t count = 0;
    for (uint32_t b = 0; b < topology->block_count; b++)
        count += topology->blocks[b].count * topology->types[topology->blocks[b].type].atom_count;
    return count;
}

bool topology_next_molecule(const struct topology *topology, struct molecule *molecule)
{
    if (molecule->type) {
        molecule->first_atom += molecule->type->atom_count;
        if (++molecule->copy == topology->blocks[molecule->block].count) {
            molecule->copy = 0;
            molecule->block++;
        }
    }
    if (molecule->block == topology->block_count)
        return false;
    molecule->type = &topology->types[topology->blocks[molecule->block].type];
    return true;
}

bool topology_type_repels(const struct topology *topology, uint32_t type)
{
    for (uint32_t other = 0; other < topology->lj_type_count; other++)
        if (topology_lj(topology, type, other).c12 || topology_lj(topology, type, other).c6)
            return true;
    return false;
}

bool has_sigma_and_epsilon(const struct topology *topology)
{
    bool all = true;
    for (uint32_t p = 0; p < topology->lj_type_count * topology->lj_type_count; p++) {
        struct lj_pair pair = topology->lj[p];
        all &= (pair.c6 > 0 && pair.c12 > 0) || (!pair.c6 && !pair.c12);
    }
    return all;
}

struct molecule_type topology_merged(const struct topology *topology)
{
    struct molecule_type all = {};
    for (struct molecule molecule = {}; topology_next_molecule(topology, &molecule);) {
        const struct molecule_type *type = molecule.type;
        for (uint32_t a = 0; a < type->atom_count; a++)
            APPEND(all.atoms, all.atom_count, type->atoms[a]);
        for (enum interaction_kind kind = 0; kind < INTERACTION_KINDS; kind++)
            for (uint32_t n = 0; n < type->list[kind].count; n++) {
                struct interaction term = type->list[kind].item[n];
                for (int a = 0; a < interaction_atoms(kind); a++)
                    term.atom[a] += molecule.first_atom;
                molecule_add(&all, kind, term);
            }
    }
    return all;
}

void topology_free(struct topology *topology)
{
    for (uint32_t t = 0; t < topology->type_count; t++)
        molecule_free(&topology->types[t]);
    for (uint32_t c = 0; c < topology->cmap_count; c++)
        free(topology->cmaps[c].coefficients);
    free(topology->types);
    free(topology->blocks);
    free(topology->lj);
    free(topology->cmaps);
    *topology = (struct topology){};
}

void molecule_add(struct molecule_type *type, enum interaction_kind kind, struct interaction added)
{
    APPEND(type->list[kind].item, type->list[kind].count, added);
}

size_t molecule_interaction_count(const struct molecule_type *type)
{
    size_t count = 0;
    for (int kind = 0; kind < INTERACTION_KINDS; kind++)
        count += type->list[kind].count;
    return count;
}

double molecule_charge(const struct molecule_type *type)
{
    double charge = 0;
    for (uint32_t a = 0; a < type->atom_count; a++)
        charge += type->atoms[a].charge;
    return charge;
}

void molecule_free(struct molecule_type *type)
{
    free(type->atoms);
    for (int kind = 0; kind < INTERACTION_KINDS; kind++)
        free(type->list[kind].item);
    *type = (struct molecule_type){};
}

static int compare_pairs(const void *one, const void *other)
{
    const uint32_t *a = ((const struct interaction *)one)->atom;
    const uint32_t *b = ((const struct interaction *)other)->atom;
    return a[0] != b[0] ? (int)(a[0] - b[0]) : (int)(a[1] - b[1]);
}

static void sort_pairs(struct interaction_list *pairs)
{
    if (!pairs->count)
        return;
    for (struct interaction *pair = pairs->item; pair < pairs->item + pairs->count; pair++)
        if (pair->atom[0] > pair->atom[1])
            *pair = (struct interaction){.atom = {pair->atom[1], pair->atom[0]}};
    qsort(pairs->item, pairs->count, sizeof *pairs->item, compare_pairs);
    uint32_t kept = 1;
    for (uint32_t p = 1; p < pairs->count; p++)
        if (compare_pairs(&pairs->item[p], &pairs->item[kept - 1]) != 0)
            pairs->item[kept++] = pairs->item[p];
    pairs->count = kept;
}

void molecule_sort_pairs(struct molecule_type *type)
{
    sort_pairs(&type->list[CHEMICAL_BONDS]);
    sort_pairs(&type->list[EXCLUSIONS]);
}
