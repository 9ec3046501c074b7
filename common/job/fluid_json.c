#include "common/job/fluid_json.h"

#include "common/job/mixing.h"
#include "common/job/mixture_spec.h"

#include <math.h>

static int read_potential(struct fluid_spec *fluid, const struct fields *system, const char *key,
                          const struct scales *scales)
{
    int species = fluid->species_count++;
    fluid->key[species] = key;
    potential_spec_read(&fluid->pair[0][species], system, key, scales);
    /* Such a job does not say how solutes act on each other. */
    for (int other = 1; other <= species; other++)
        fluid->pair[other][species].type = POTENTIAL_IDEAL;
    return species;
}

void fluid_spec_read(struct fluid_spec *fluid, const struct fields *system,
                     const struct scales *scales)
{
    fluid->count[0] = fluid->particles = fields_integer(
        system, "particles", 1, MAX_PARTICLES, fluid->usual_particles ? fluid->usual_particles : 1);
    fluid->listed = 1;
    fluid->has_species = fields_get(system, "fluid");
    if (fluid->has_species) {
        fluid->species_count = 1;
        mixture_read(fluid, system, scales);
        return;
    }
    if (!fluid->usual_particles)
        fields_require(system, "particles", "the number of particles in the fluid");
    if (fields_get(system, "interactions"))
        fields_refuse(system, "interactions",
                      "interactions belongs beside fluid. Without that, the cut-off is in "
                      "potential.");
    read_potential(fluid, system, "potential", scales);
}

int fluid_spec_read_solute(struct fluid_spec *fluid, const struct fields *system, const char *key,
                           const struct scales *scales)
{
    if (fluid->has_species)
        return mixture_read_solute(fluid, system, key, scales);
    return fields_get(system, key) ? read_potential(fluid, system, key, scales) : 0;
}

void fluid_spec_mix(struct fluid_spec *fluid, const struct fields *system,
                    const struct scales *scales)
{
    if (fluid->has_species)
        mixing_read(fluid, system, scales);
    FOR_PAIRS (fluid, a, b)
        if (fluid->pair[a][b].thermal && !scales->temperature)
            fields_require(system, "temperature",
                           "kT in the units of epsilon, or in kelvin for angstrom_kelvin");
}

void fluid_spec_cut(struct fluid_spec *fluid, const struct fields *system, struct cutoff_room room)
{
    if (!fluid->has_species) {
        for (int s = 0; s < fluid->species_count; s++) {
            struct fields fields = potential_fields(system, fluid->key[s]);
            potential_spec_cut(&fluid->pair[0][s], &fields, room);
        }
        return;
    }
    for (int s = 0; s < fluid->species_count; s++)
        fluid->cut.sigma = fmax(fluid->cut.sigma, fluid_spec_size(fluid, s));
    struct fields fields = fields_child(system, "interactions");
    potential_spec_cut(&fluid->cut, &fields, room);
    FOR_PAIRS (fluid, a, b)
        if (fluid->pair[a][b].is_cut)
            fluid->pair[a][b].cutoff = fluid->cut.cutoff;
}

void fluid_spec_write(const struct fluid_spec *fluid, json_t *system)
{
    if (!fluid->has_species) {
        json_object_set_new(system, "potential", potential_spec_to_json(&fluid->pair[0][0]));
        return;
    }
    mixture_write(fluid, system);
    json_object_set_new(system, "interactions", mixing_to_json(fluid));
}

void fluid_spec_write_solute(const struct fluid_spec *fluid, int species, const char *key,
                             json_t *system)
{
    const struct species_spec *own = &fluid->species[species];
    if (species >= fluid->listed)
        json_object_set_new(system, key,
                            fluid->has_species ? species_spec_to_json(own)
                                               : potential_spec_to_json(&fluid->pair[0][species]));
    else if (*own->name)
        json_object_set_new(system, key, json_string(own->name));
}

void fluid_spec_free(struct fluid_spec *fluid)
{
    FOR_PAIRS (fluid, a, b)
        potential_spec_free(&fluid->pair[a][b]);
    json_decref(fluid->pairs);
    fluid->pairs = NULL;
}
