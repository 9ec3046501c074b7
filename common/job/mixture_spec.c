#include "common/job/mixture_spec.h"

#include "common/buffer.h"
#include "common/job/substances.h"

#include <math.h>
#include <string.h>

/* For a fluid that names a substance. */
enum { DEFAULT_PARTICLES = 256 };

/* Three thirds typed as 0.333 still add up. */
static const double fraction_tolerance = 0.0015;

int mixture_species_named(const struct fluid_spec *fluid, const char *name, int among)
{
    const char *const names[] = {name, species_proper_name(name)};
    for (int i = 0; i < 2 && *name; i++)
        for (int s = 0; s < among; s++)
            if (!strcmp(fluid->species[s].name, names[i]))
                return s;
    return NO_SPECIES;
}

static bool is_substance(const json_t *value)
{
    return json_is_string(value) && substance_named(json_string_value(value));
}

static bool fluid_names_substance(const struct fields *system)
{
    json_t *fluid = fields_get(system, "fluid");
    bool names = is_substance(fluid);
    for (size_t s = 0; s < json_array_size(fluid); s++) {
        struct fields entry = fields_entry(system, "fluid", s);
        names |= is_substance(fields_get(&entry, "species"));
    }
    return names;
}

/* A solute that bears the name of one of the fluid's own species is that one. */
static bool fluid_has_name(const struct fields *system, const json_t *name)
{
    json_t *fluid = fields_get(system, "fluid");
    bool has = json_equal(json_object_get(fluid, "name"), name);
    for (size_t s = 0; s < json_array_size(fluid); s++)
        has |= json_equal(
            json_object_get(json_object_get(json_array_get(fluid, s), "species"), "name"), name);
    return has;
}

bool mixture_names_substance(const struct fields *system, const char *const solute_keys[2])
{
    bool names = fluid_names_substance(system);
    for (int end = 0; end < 2 && fields_get(system, "fluid"); end++) {
        const json_t *solute = solute_keys[end] ? fields_get(system, solute_keys[end]) : NULL;
        names |= is_substance(solute) && !fluid_has_name(system, solute);
    }
    return names;
}

static void require_particles(struct fluid_spec *fluid, const struct fields *system,
                              const char *meaning)
{
    if (fluid->usual_particles)
        return;
    if (!fluid_names_substance(system))
        fields_require(system, "particles", meaning);
    else if (!fields_get(system, "particles"))
        fluid->count[0] = fluid->particles = DEFAULT_PARTICLES;
}

void mixture_refuse_unknown(const struct fluid_spec *fluid, const struct fields *fields,
                            const char *key, const char *name, int among)
{
    struct buffer known = {0};
    for (int s = 0; s < among; s++)
        if (*fluid->species[s].name)
            buffer_printf(&known, "%s\"%.30s\"", known.size ? ", " : "", fluid->species[s].name);
    fields_refuse(fields, key, "Unknown species \"%.60s\". %s%s, and it is no substance either.",
                  name, known.size ? "The job has " : "None of the job's species has a name",
                  known.size ? known.data : "");
    buffer_free(&known);
}

/* Rounds each share down, and gives the particles that are left to the largest remainders. */
static void share_out(struct fluid_spec *fluid, const double *fraction, double sum)
{
    double rest[MAX_FLUID_SPECIES] = {0};
    long left = fluid->particles;
    for (int s = 0; s < fluid->listed; s++) {
        double exact = fraction[s] / sum * (double)fluid->particles;
        left -= fluid->count[s] = (long)exact;
        rest[s] = exact - floor(exact);
    }
    for (; left > 0; left--) {
        int most = 0;
        for (int s = 1; s < fluid->listed; s++)
            most = rest[s] > rest[most] ? s : most;
        fluid->count[most]++;
        rest[most] = -1;
    }
}

static void read_fractions(struct fluid_spec *fluid, const struct fields *system)
{
    double fraction[MAX_FLUID_SPECIES] = {0}, sum = 0;
    for (int s = 0; s < fluid->listed; s++) {
        struct fields entry = fields_entry(system, "fluid", s);
        if (fluid->listed > 1)
            fields_require(&entry, "fraction", "each species a fraction, or each a count");
        sum += fraction[s] = fields_number(&entry, "fraction", (struct range){0, 1, false}, 1);
    }
    if (fabs(sum - 1) > fraction_tolerance)
        fields_refuse(system, "fluid", "The fractions add up to %.10g, and must add up to 1.", sum);
    require_particles(fluid, system, "the number of particles that the fractions share");
    if (problem_found(system->problem))
        return;
    share_out(fluid, fraction, sum);
    for (int s = 0; s < fluid->listed; s++) {
        struct fields entry = fields_entry(system, "fluid", s);
        if (fraction[s] && !fluid->count[s])
            fields_refuse(&entry, "fraction",
                          "A fraction of %g is not one of %ld particles. Use more particles, or a "
                          "fraction of 0 for infinite dilution.",
                          fraction[s], fluid->particles);
    }
}

static void read_counts(struct fluid_spec *fluid, const struct fields *system)
{
    long sum = 0;
    for (int s = 0; s < fluid->listed; s++) {
        struct fields entry = fields_entry(system, "fluid", s);
        if (fields_get(&entry, "fraction"))
            fields_refuse(&entry, "fraction",
                          "Give each species a count, or each a fraction, but do not mix the two.");
        fields_require(&entry, "count", "each species a count, which may be 0");
        sum += fluid->count[s] = fields_integer(&entry, "count", 0, MAX_PARTICLES, 0);
    }
    if (sum < 1 || sum > MAX_PARTICLES)
        fields_refuse(system, "fluid", "The counts add up to %ld, and must add up to 1 to %d.", sum,
                      MAX_PARTICLES);
    else if (fields_get(system, "particles") && sum != fluid->particles)
        fields_refuse(system, "particles",
                      "particles is %ld, but the counts add up to %ld. Leave it out.",
                      fluid->particles, sum);
    fluid->particles = sum;
}

static void read_list(struct fluid_spec *fluid, const struct fields *system,
                      const struct scales *scales)
{
    int listed = (int)json_array_size(fields_array(system, "fluid", MAX_FLUID_SPECIES));
    if (!listed) {
        fields_refuse(system, "fluid", "fluid needs at least one species.");
        return;
    }
    bool counted = false;
    for (int s = 0; s < listed; s++) {
        struct fields entry = fields_entry(system, "fluid", s);
        fields_allow(&entry, (const char *[]){"species", "count", "fraction", NULL});
        fields_require(&entry, "species", "a substance's name, or an object with sites");
        species_spec_read(&fluid->species[s], &entry, "species", scales);
        int namesake = mixture_species_named(fluid, fluid->species[s].name, s);
        if (namesake != NO_SPECIES &&
            !strcmp(fluid->species[namesake].name, fluid->species[s].name))
            fields_refuse(&entry, "species", "Two species are named \"%s\". Rename one.",
                          fluid->species[s].name);
        counted |= fields_get(&entry, "count") != NULL;
    }
    fluid->species_count = fluid->listed = listed;
    (counted ? read_counts : read_fractions)(fluid, system);
}

void mixture_read(struct fluid_spec *fluid, const struct fields *system,
                  const struct scales *scales)
{
    if (fields_get(system, "potential"))
        fields_refuse(system, "potential",
                      "Give potential or fluid, not both. Beside fluid, the cut-off is in "
                      "interactions.");
    if (json_is_array(fields_get(system, "fluid"))) {
        read_list(fluid, system, scales);
        return;
    }
    species_spec_read(&fluid->species[0], system, "fluid", scales);
    require_particles(fluid, system, "the number of particles in the fluid");
}

static bool have_same_sites(const struct species_spec *one, const struct species_spec *other)
{
    bool same = one->site_count == other->site_count;
    for (int i = 0; i < one->site_count; i++) {
        const struct site_spec *a = &one->sites[i], *b = &other->sites[i];
        same &= !sites_distance(a, b) && a->sigma == b->sigma && a->epsilon == b->epsilon &&
                a->charge == b->charge;
    }
    return same;
}

int mixture_read_solute(struct fluid_spec *fluid, const struct fields *system, const char *key,
                        const struct scales *scales)
{
    if (fluid->listed > 1)
        fields_require(system, key, "the name of one of the fluid's species, or a new species");
    if (!fields_get(system, key))
        return 0;
    const char *name = json_string_value(fields_get(system, key));
    int listed = name ? mixture_species_named(fluid, name, fluid->listed) : NO_SPECIES;
    if (listed != NO_SPECIES)
        return listed;
    if (name && !substance_named(name) && !fluid_names_substance(system))
        mixture_refuse_unknown(fluid, system, key, name, fluid->listed);
    struct species_spec *given = &fluid->species[fluid->species_count];
    species_spec_read(given, system, key, scales);
    int namesake = mixture_species_named(fluid, given->name, fluid->listed);
    if (namesake == NO_SPECIES || strcmp(fluid->species[namesake].name, given->name) != 0)
        return fluid->species_count++;
    if (!have_same_sites(&fluid->species[namesake], given))
        fields_refuse(system, key,
                      "The fluid has another species named \"%s\". Give that name alone to mean "
                      "it, or rename this one.",
                      given->name);
    return namesake;
}

void mixture_write(const struct fluid_spec *fluid, json_t *system)
{
    json_t *list = json_array();
    for (int s = 0; s < fluid->listed; s++)
        json_array_append_new(list, json_pack("{so sI}", "species",
                                              species_spec_to_json(&fluid->species[s]), "count",
                                              (json_int_t)fluid->count[s]));
    json_object_set_new(system, "fluid", list);
}
