#include "worker/model/sites.h"

#include "common/job/quantity.h"
#include "common/memory.h"

#include <stdlib.h>

static void add_sites(struct sites *sites, const struct state *state, uint32_t particle,
                      struct guest part)
{
    const struct shape *shape = &state->interactions->shape[part.species];
    for (int i = 0; i < shape->site_count; i++) {
        sites->offsets[sites->count] = shape->offset[i];
        sites->each[sites->count++] =
            (struct site){.molecule = particle,
                          .type = part.presence ? shape->type[i] : NO_TYPE,
                          .presence = part.presence,
                          .charge = (float)(part.charge * shape->charge[i])};
    }
    sites->first[particle + 1] = sites->count;
    double *inverse = &sites->inverse_gyration[particle];
    if (shape->gyration && !(*inverse && *inverse < 1 / shape->gyration))
        *inverse = 1 / shape->gyration;
}

/* For an Ewald sum, charges are rounded as the kernels will have them, since its parts nearly
 * cancel. */
static void add_atoms(struct sites *sites, const struct state *state)
{
    double unit = sqrt(coulomb_constant(UNITS_ANGSTROM_KELVIN) / state->interactions->temperature);
    uint32_t number = 0;
    for (struct molecule molecule = {}; topology_next_molecule(sites->topology, &molecule);
         number++)
        for (uint32_t a = 0; a < molecule.type->atom_count; a++) {
            const struct atom *atom = &molecule.type->atoms[a];
            sites->each[sites->count++] = (struct site){
                .molecule = number,
                .type = topology_type_repels(sites->topology, atom->lj_type) ? (int)atom->lj_type
                                                                             : NO_TYPE,
                .presence = 1,
                .charge = state->is_ideal ? unit * atom->charge : (float)(unit * atom->charge)};
        }
}

void sites_init(struct sites *sites, const struct state *state,
                const struct configuration *configuration)
{
    const struct interactions *interactions = state->interactions;
    uint32_t particles = state->mobile.total, most = COUNT_OF(state->guests) * MAX_SITES;
    for (int s = 0; s < state->mobile.species; s++)
        most += state->mobile.count[s] * interactions->shape[s].site_count;
    uint32_t rigid = state_oriented(state);
    *sites = (struct sites){
        .each = allocate(most, sizeof(struct site)),
        .types = &interactions->types,
        .ewald = interactions->ewald,
        .topology = interactions->topology,
        .cell = &configuration->cell,
        .points = rigid ? allocate(most, sizeof(struct point)) : configuration->points,
        .rigid_count = rigid,
        .first = allocate(particles + 2, sizeof(uint32_t)),
        .offsets = allocate(most, sizeof(struct vector)),
        .arms = allocate(rigid ? most : 0, sizeof(struct vector)),
        .inverse_gyration = allocate(particles + 1, sizeof(double)),
    };
    if (sites->topology) {
        add_atoms(sites, state);
        return;
    }
    FOR_PARTICLES (&state->mobile, species, i)
        add_sites(sites, state, i, (struct guest){(int)species, 1, 1});
    for (int g = 0; g < state->guest_count; g++)
        add_sites(sites, state, particles, state->guests[g]);
}

void sites_free(struct sites *sites)
{
    void *arrays[] = {sites->each,  sites->rigid_count ? sites->points : NULL,
                      sites->first, sites->offsets,
                      sites->arms,  sites->inverse_gyration};
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
}

void sites_place(struct sites *sites, const struct configuration *configuration, uint32_t first,
                 uint32_t end)
{
    const struct cell cell = configuration->cell;
    for (uint32_t m = first; m < end && m < sites->rigid_count; m++) {
        struct pose pose = configuration_pose(*configuration, m);
        sites->points[sites->first[m]] = pose.at;
        for (uint32_t site = sites->first[m] + 1; site < sites->first[m + 1]; site++) {
            sites->arms[site] = rotated(pose.turn, sites->offsets[site]);
            sites->points[site] = cell_point(&cell, pose.at, sites->arms[site]);
        }
    }
}

void shape_place(const struct shape *shape, const struct cell *cell, struct pose pose,
                 struct point *points)
{
    points[0] = pose.at;
    for (int i = 1; i < shape->site_count; i++)
        points[i] = cell_point(cell, pose.at, rotated(pose.turn, shape->offset[i]));
}
