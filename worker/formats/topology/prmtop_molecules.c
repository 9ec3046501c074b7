#include "worker/formats/topology/prmtop_molecules.h"

#include "common/memory.h"

#include <math.h>
#include <stdlib.h>

/* For each atom, the last one that an interaction ties to it. */
static uint32_t *find_reaches(const struct molecule_type *all)
{
    uint32_t *reach = allocate(all->atom_count, sizeof *reach);
    for (enum interaction_kind kind = 0; kind < INTERACTION_KINDS; kind++)
        for (uint32_t n = 0; n < all->list[kind].count; n++) {
            const uint32_t *atom = all->list[kind].item[n].atom;
            for (int a = 0; a < interaction_atoms(kind); a++)
                for (int b = 0; b < interaction_atoms(kind); b++)
                    reach[atom[a]] = atom[b] > reach[atom[a]] ? atom[b] : reach[atom[a]];
        }
    return reach;
}

struct piece {
    uint32_t first_atom;
    struct molecule_type type;
};

/* A molecule ends where no interaction reaches further. */
static struct piece *cut(const struct molecule_type *all, size_t *count)
{
    struct piece *pieces = nullptr;
    uint32_t *reach = find_reaches(all), *piece_of = allocate(all->atom_count, sizeof *piece_of);
    *count = 0;
    for (uint32_t a = 0, first = 0, last = 0; a < all->atom_count; a++) {
        piece_of[a] = *count;
        last = reach[a] > last ? reach[a] : last;
        if (last > a)
            continue;
        uint32_t size = a + 1 - first;
        APPEND(pieces, *count,
               (struct piece){first,
                              {.name = all->atoms[first].residue,
                               .atoms = duplicate(all->atoms + first, size * sizeof(struct atom)),
                               .atom_count = size}});
        first = a + 1;
    }
    for (enum interaction_kind kind = 0; pieces && kind < INTERACTION_KINDS; kind++)
        for (uint32_t n = 0; n < all->list[kind].count; n++) {
            struct interaction term = all->list[kind].item[n];
            struct piece *piece = &pieces[piece_of[term.atom[0]]];
            for (int a = 0; a < interaction_atoms(kind); a++)
                term.atom[a] -= piece->first_atom;
            molecule_add(&piece->type, kind, term);
        }
    free(piece_of);
    free(reach);
    return pieces;
}

/* 0 if there is no such bond. */
static double bond_length(const struct molecule_type *type, uint32_t i, uint32_t j)
{
    struct interaction_list bonds = type->list[HARMONIC_BONDS];
    for (uint32_t b = 0; b < bonds.count; b++) {
        const uint32_t *atom = bonds.item[b].atom;
        if ((atom[0] == i && atom[1] == j) || (atom[0] == j && atom[1] == i))
            return bonds.item[b].spring.rest;
    }
    return 0;
}

/* AMBER's rigid waters are a triangle of bonds. A fourth site is bonded to the oxygen, and lies on
 * the bisector. */
static void make_water_rigid(struct molecule_type *type)
{
    enum { O, H1, H2, EXTRA };
    uint32_t count = type->atom_count;
    if (count < 3 || count > 4 || type->list[HARMONIC_BONDS].count != count)
        return;
    const struct atom *atom = type->atoms;
    double oh = bond_length(type, O, H1), hh = bond_length(type, H1, H2);
    bool is_water = atom[O].mass && atom[H1].mass && atom[H2].mass &&
                    (atom[H1].atomic_number == 1 || atom[H1].type.text[0] == 'H') &&
                    oh == bond_length(type, O, H2) && hh > 0 && hh < 2 * oh;
    if (!is_water || (count == 4 && (atom[EXTRA].mass || !bond_length(type, O, EXTRA))))
        return;
    molecule_add(type, SETTLES, (struct interaction){{O, H1, H2}, .settle = {oh, hh}});
    if (count == 4) {
        double share = bond_length(type, O, EXTRA) / sqrt(4 * oh * oh - hh * hh);
        molecule_add(type, VSITE_WEIGHTS,
                     (struct interaction){{EXTRA, O}, .weight = 1 - 2 * share});
        molecule_add(type, VSITE_WEIGHTS, (struct interaction){{EXTRA, H1}, .weight = share});
        molecule_add(type, VSITE_WEIGHTS, (struct interaction){{EXTRA, H2}, .weight = share});
    }
    type->list[HARMONIC_BONDS].count = type->list[HARMONIC_ANGLES].count = 0;
    type->list[CHEMICAL_BONDS].count = 0;
    molecule_add(type, CHEMICAL_BONDS, (struct interaction){.atom = {O, H1}});
    molecule_add(type, CHEMICAL_BONDS, (struct interaction){.atom = {O, H2}});
}

static bool check_molecule(const struct prmtop *file, struct molecule molecule)
{
    const struct molecule_type *type = molecule.type;
    if (type->atom_count > MAX_MOLECULE_ATOMS)
        return refuse_line(&file->whole,
                           "The molecule that starts at atom %u passes the limit of "
                           "%u atoms.",
                           molecule.first_atom + 1, MAX_MOLECULE_ATOMS);
    for (uint32_t a = 0; a < type->atom_count && !type->list[SETTLES].count; a++)
        if (!type->atoms[a].mass) {
            struct line line = prmtop_line(file, "MASS", molecule.first_atom + a);
            return refuse_line(&line,
                               "Atom %u is an extra point. Only that of a four-site water is "
                               "supported.",
                               molecule.first_atom + a + 1);
        }
    return true;
}

static bool is_same_atom(const struct atom *a, const struct atom *b)
{
    return a->lj_type == b->lj_type && a->charge == b->charge && a->mass == b->mass &&
           !strcmp(a->name.text, b->name.text) && !strcmp(a->residue.text, b->residue.text);
}

static bool is_same_term(const struct interaction *a, const struct interaction *b)
{
    return !memcmp(a->atom, b->atom, sizeof a->atom) && same_parameters(a, b);
}

static bool is_same_molecule(const struct molecule_type *a, const struct molecule_type *b)
{
    bool same = a->atom_count == b->atom_count;
    for (uint32_t i = 0; same && i < a->atom_count; i++)
        same = is_same_atom(&a->atoms[i], &b->atoms[i]);
    for (enum interaction_kind kind = 0; same && kind < INTERACTION_KINDS; kind++) {
        same = a->list[kind].count == b->list[kind].count;
        for (uint32_t n = 0; same && n < a->list[kind].count; n++)
            same = is_same_term(&a->list[kind].item[n], &b->list[kind].item[n]);
    }
    return same;
}

/* Takes over the molecule. Only the latest types are searched, which keeps the time linear. */
static void add_to_system(struct topology *topology, struct molecule_type *molecule)
{
    constexpr uint32_t SEARCHED = 100;
    uint32_t type = topology->type_count > SEARCHED ? topology->type_count - SEARCHED : 0;
    while (type < topology->type_count && !is_same_molecule(&topology->types[type], molecule))
        type++;
    if (type == topology->type_count)
        APPEND(topology->types, topology->type_count, *molecule);
    else
        molecule_free(molecule);
    if (!topology->block_count || topology->blocks[topology->block_count - 1].type != type)
        APPEND(topology->blocks, topology->block_count, (struct molecule_block){type, 0});
    topology->blocks[topology->block_count - 1].count++;
}

bool prmtop_split(const struct prmtop *file, const struct molecule_type *all,
                  struct topology *topology)
{
    size_t count;
    struct piece *pieces = cut(all, &count);
    for (size_t p = 0; p < count; p++) {
        molecule_sort_pairs(&pieces[p].type);
        add_to_system(topology, &pieces[p].type);
    }
    free(pieces);
    for (uint32_t t = 0; t < topology->type_count; t++)
        make_water_rigid(&topology->types[t]);
    for (struct molecule molecule = {}; topology_next_molecule(topology, &molecule);)
        if (!check_molecule(file, molecule))
            return false;
    return true;
}
