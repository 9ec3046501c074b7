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
