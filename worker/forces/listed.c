#include "worker/forces/listed.h"

void *listed_open(struct term_setup setup, const struct listed_form *forms)
{
    const struct topology *topology = setup.sites->topology;
    bool present = false;
    for (uint32_t t = 0; topology && t < topology->type_count; t++)
        for (const struct listed_form *form = forms; form->potential; form++)
            present |= topology->types[t].list[form->kind].count > 0;
    return term_keep_setup(setup, present);
}

/* `offset` is from a place that all sites of the interaction share. */
static void add_force(struct totals *totals, struct wanted wanted, uint32_t site,
                      struct vector offset, struct vector force)
{
    totals->virial += dot(offset, force);
    if (wanted.force)
        triple_add(&wanted.force[site], 1, force);
    if (wanted.tensor)
        matrix_add(wanted.tensor, 1, outer(offset, force));
}

static void add_list(struct totals *totals, const struct term_setup *setup,
                     struct molecule molecule, const struct listed_form *form, struct wanted wanted)
{
    const struct sites *sites = setup->sites;
    const struct point *points = sites->points + molecule.first_atom;
    struct interaction_list list = molecule.type->list[form->kind];
    double beta = 1 / setup->state->interactions->temperature;
    int atoms = interaction_atoms(form->kind);
    for (uint32_t n = 0; n < list.count; n++) {
        struct listed listed = {.topology = sites->topology, .term = &list.item[n]};
        const uint32_t *atom = listed.term->atom;
        for (int a = 1; a < atoms; a++)
            listed.x[a] = plus(listed.x[a - 1], 1,
                               cell_offset(sites->cell, points[atom[a]], points[atom[a - 1]]));
        totals->energy += beta * form->potential(&listed);
        for (int a = 0; a < atoms; a++)
            add_force(totals, wanted, molecule.first_atom + atom[a], listed.x[a],
                      scaled(beta, listed.force[a]));
    }
}

struct totals listed_compute(const struct term_setup *setup, const struct listed_form *forms,
                             struct wanted wanted)
{
    struct totals totals = {};
    for (struct molecule molecule = {}; topology_next_molecule(setup->sites->topology, &molecule);)
        for (const struct listed_form *form = forms; form->potential; form++)
            add_list(&totals, setup, molecule, form, wanted);
    return totals;
}

/* Pairs are asked for in the order in which the exclusions are sorted. */
static bool take_exclusion(struct interaction_list *exclusions, uint32_t i, uint32_t j)
{
    bool is_next =
        exclusions->count && exclusions->item->atom[0] == i && exclusions->item->atom[1] == j;
    if (is_next)
        *exclusions = (struct interaction_list){exclusions->item + 1, exclusions->count - 1};
    return is_next;
}

struct totals intramolecular_compute(const struct term_setup *setup, enum pair_choice choice,
                                     pair_potential *potential, const void *own,
                                     struct wanted wanted)
{
    const struct sites *sites = setup->sites;
    struct totals totals = {};
    for (struct molecule molecule = {}; topology_next_molecule(sites->topology, &molecule);) {
        struct interaction_list exclusions = molecule.type->list[EXCLUSIONS];
        uint32_t first = molecule.first_atom, end = first + molecule.type->atom_count;
        for (uint32_t i = first; i < end; i++)
            for (uint32_t j = i + 1; j < end; j++) {
                if (choice == NOT_EXCLUDED && take_exclusion(&exclusions, i - first, j - first))
                    continue;
                struct vector away = cell_offset(sites->cell, sites->points[j], sites->points[i]);
                double slope = 0;
                totals.energy += potential(own, i, j, length_squared(away), &slope);
                add_force(&totals, wanted, i, (struct vector){}, scaled(2 * slope, away));
                add_force(&totals, wanted, j, away, scaled(-2 * slope, away));
            }
    }
    return totals;
}

double harmonic_spring(struct listed *listed)
{
    double r = sqrt(length_squared(listed->x[1])), stretch = r - listed->term->spring.rest;
    double k = listed->term->spring.k;
    set_central_forces(listed, r ? k * stretch / (2 * r) : 0);
    return k * stretch * stretch / 2;
}
