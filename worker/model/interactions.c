#include "worker/model/interactions.h"

#include "common/job/mixing.h"
#include "common/memory.h"

#include <stdlib.h>

/* The radius of gyration over the longest arm, if that ends in a bare charge or in a repelling
 * site. Each makes a molecule turn about as quickly as it rattles. */
static const double gyration_of_charges = 0.65, gyration_of_cores = 1;

/* The first site of each type. */
struct examples {
    int species[MAX_SPECIES * MAX_SITES], site[MAX_SPECIES * MAX_SITES];
};

/* Sites of one species share a type if their parameters are the same. */
static int type_of(struct interactions *interactions, struct examples *examples,
                   const struct species_spec *species, int s, int i)
{
    const struct site_spec *sites = species->sites;
    if (!site_repels(&sites[i]))
        return NO_TYPE;
    for (int j = 0; j < i; j++)
        if (sites[j].sigma == sites[i].sigma && sites[j].epsilon == sites[i].epsilon)
            return interactions->shape[s].type[j];
    examples->species[interactions->types.count] = s;
    examples->site[interactions->types.count] = i;
    return interactions->types.count++;
}

static void add_shape(struct interactions *interactions, struct examples *examples,
                      const struct species_spec *species, int s, double unit_charge)
{
    struct shape *shape = &interactions->shape[s];
    const double *first = species->sites->position;
    shape->site_count = species->site_count;
    for (int i = 0; i < shape->site_count; i++) {
        const double *own = species->sites[i].position;
        shape->offset[i] = (struct vector){own[0] - first[0], own[1] - first[1], own[2] - first[2]};
        shape->charge[i] = unit_charge * species->sites[i].charge;
        shape->type[i] = type_of(interactions, examples, species, s, i);
        double arm = sqrt(length_squared(shape->offset[i]));
        shape->moment += arm * fabs(shape->charge[i]);
        shape->gyration =
            fmax(shape->gyration,
                 arm * (shape->type[i] == NO_TYPE ? gyration_of_charges : gyration_of_cores));
    }
}

static double sites_of_type(const struct shape *shape, int type)
{
    double count = 0;
    for (int i = 0; i < shape->site_count; i++)
        count += shape->type[i] == type;
    return count;
}

static void add_sites(struct interactions *interactions, const struct fluid_spec *fluid,
                      const struct scales *scales)
{
    double kt = scales->temperature;
    struct examples examples;
    for (int s = 0; s < interactions->species; s++)
        add_shape(interactions, &examples, &fluid->species[s], s,
                  kt ? sqrt(coulomb_constant(scales->units) / kt) : 0);
    struct type_table *types = &interactions->types;
    types->cutoff = fluid->cut.cutoff;
    types->pairs = allocate(types->count * types->count, sizeof *types->pairs);
    for (int t = 0; t < types->count; t++)
        for (int u = 0; u < types->count; u++) {
            int a = examples.species[t], b = examples.species[u];
            struct potential_spec spec =
                mixing_site_pair(fluid, a, examples.site[t], b, examples.site[u]);
            struct potential potential = potential_make(&spec, kt);
            types->pairs[t * types->count + u] =
                (struct type_pair){potential.sigma, potential.strength, potential.shift};
            double pairs = sites_of_type(&interactions->shape[a], t) *
                           sites_of_type(&interactions->shape[b], u);
            interactions->tail[a][b] =
                tail_plus(interactions->tail[a][b], pairs, potential_tail(&potential));
        }
    interactions->ewald = ewald_choose(fluid_spec_sites(fluid, site_is_charged), EWALD_ACCURACY);
}

void interactions_init(struct interactions *interactions, const struct fluid_spec *fluid,
                       const struct scales *scales)
{
    *interactions = (struct interactions){.species = fluid->species_count,
                                          .has_orientations = fluid->molecular,
                                          .temperature = scales->temperature};
    FOR_PAIRS (fluid, a, b)
        interactions->pair[a][b] = potential_make(&fluid->pair[a][b], scales->temperature);
    if (interactions->has_orientations) {
        add_sites(interactions, fluid, scales);
        return;
    }
    FOR_PAIRS (fluid, a, b) {
        interactions->tail[a][b] = interactions->tail[b][a] =
            potential_tail(&interactions->pair[a][b]);
        interactions->shape[a] = (struct shape){.site_count = 1, .type = {NO_TYPE}};
    }
}

void interactions_of_topology(struct interactions *interactions, const struct topology *topology,
                              double temperature, double cutoff)
{
    uint32_t count = topology->lj_type_count;
    *interactions = (struct interactions){
        .species = 1,
        .pair = {{{.form = &ideal_form, .loops = POTENTIAL_IDEAL}}},
        .shape = {{.site_count = 1, .type = {NO_TYPE}}},
        .types = {(int)count, allocate(count * count, sizeof(struct type_pair)), cutoff},
        .topology = topology,
        .temperature = temperature};
    for (uint32_t p = 0; p < count * count; p++) {
        struct lj_pair pair = topology->lj[p];
        if (pair.c6 > 0 && pair.c12 > 0)
            interactions->types.pairs[p] =
                (struct type_pair){.sigma = pow(pair.c12 / pair.c6, 1. / 6),
                                   .strength = pair.c6 * pair.c6 / pair.c12 / temperature};
    }
}

void interactions_free(struct interactions *interactions)
{
    for (int a = 0; a < interactions->species; a++)
        for (int b = a; b < interactions->species; b++)
            potential_free(&interactions->pair[a][b]);
    free(interactions->types.pairs);
    *interactions = (struct interactions){};
}

const struct potential *interactions_widest(const struct interactions *interactions,
                                            const struct composition *composition, int species)
{
    static const struct potential none = {.form = &ideal_form, .loops = POTENTIAL_IDEAL};
    const struct potential *widest = &none;
    for (int a = 0; a < interactions->species; a++)
        for (int b = 0; b < composition->species; b++) {
            const struct potential *pair = interactions_pair(interactions, a, b);
            bool meant = species == NO_SPECIES ? a < composition->species && composition->count[a]
                                               : a == species;
            if (meant && composition->count[b] && pair->sigma > widest->sigma)
                widest = pair;
        }
    return widest;
}

static struct tail tail_with_all(const struct interactions *interactions,
                                 const struct composition *composition, int species)
{
    struct tail tail = {0};
    for (int s = 0; s < composition->species; s++)
        tail = tail_plus(tail, composition->count[s], interactions->tail[species][s]);
    return tail;
}

struct tail interactions_tail(const struct interactions *interactions,
                              const struct composition *composition)
{
    struct tail tail = {0};
    for (int s = 0; s < composition->species; s++)
        tail = tail_plus(tail, composition->count[s] / 2.0,
                         tail_with_all(interactions, composition, s));
    return tail;
}

struct tail interactions_tail_of_one(const struct interactions *interactions,
                                     const struct composition *composition, int species)
{
    return tail_plus(tail_with_all(interactions, composition, species), 0.5,
                     interactions->tail[species][species]);
}
