#include "common/job/system_json.h"

#include "common/job/box_defaults.h"
#include "common/job/fluid_json.h"
#include "common/job/mixture_spec.h"

static const char *const start_names[] = {"auto", "liquid", "vapour", NULL};

/* How a job gives one type of system. */
struct system_syntax {
    const char *noun;
    unsigned traits;
    const char *end_keys[2]; /* the first may be NULL */
    void (*read_end)(struct system_spec *, const struct fields *, int state, const char *key);
    void (*write_end)(const struct system_spec *, json_t *out, int state, const char *key);

    /* Of whole phases, in place of the three before. */
    const char *phases_key;
    void (*read_phases)(struct whole_spec *, const struct fields *);
};

static void read_radius(struct system_spec *system, const struct fields *fields, int state,
                        const char *key)
{
    fields_require(fields, key, "the cavity's radius, which may be 0");
    system->radius[state] =
        fields_quantity(fields, key, DIMENSION_LENGTH, &system->scales, size_range, 0);
}

static void write_radius(const struct system_spec *system, json_t *out, int state, const char *key)
{
    json_object_set_new(out, key, json_real(system->radius[state]));
}

static const struct system_syntax cavity_syntax = {
    "cavity", TRAIT_WALLS, {"radius_from", "radius_to"}, read_radius, .write_end = write_radius};

static void read_solute(struct system_spec *system, const struct fields *fields, int state,
                        const char *key)
{
    system->solute[state] = fluid_spec_read_solute(&system->fluid, fields, key, &system->scales);
}

static void write_solute(const struct system_spec *system, json_t *out, int state, const char *key)
{
    fluid_spec_write_solute(&system->fluid, system->solute[state], key, out);
}

static const struct system_syntax chemical_potential_syntax = {"chemical potential",
                                                               TRAIT_INSERTION,
                                                               {NULL, "solute"},
                                                               read_solute,
                                                               .write_end = write_solute};

static void read_required_solute(struct system_spec *system, const struct fields *fields, int state,
                                 const char *key)
{
    fields_require(fields, key,
                   system->fluid.has_species ? "a species, or the name of one of the fluid's"
                                             : "the potential between the solute and the fluid");
    read_solute(system, fields, state, key);
}

static const struct system_syntax solute_change_syntax = {"solute change",
                                                          0,
                                                          {"solute_from", "solute_to"},
                                                          read_required_solute,
                                                          .write_end = write_solute};

static const struct system_syntax phase_syntax = {"whole phase", .phases_key = "lattice",
                                                  .read_phases = whole_spec_read_lattice};

static const struct system_syntax coexistence_syntax = {"coexistence", .phases_key = "between",
                                                        .read_phases = whole_spec_read_between};

#define NAME(TYPE, name) #name,
#define QUOTED(TYPE, name) "\"" #name "\", "
#define SYNTAX(TYPE, name) &name##_syntax,
static const char *const names[] = {SYSTEM_TYPES(NAME) WHOLE_TYPES(NAME) WORK_TYPE_NAMES};
static const struct system_syntax *const syntaxes[] = {SYSTEM_TYPES(SYNTAX) WHOLE_TYPES(SYNTAX)};

const char *system_spec_end_key(const struct system_spec *system, int state)
{
    return syntaxes[system->type]->end_keys[state];
}

static void read_volume_or_pressure(struct system_spec *system, const struct fields *fields)
{
    const struct scales *scales = &system->scales;
    system->box_length =
        fields_quantity(fields, "box_length", DIMENSION_LENGTH, scales, positive_range, 0);
    system->density =
        fields_quantity(fields, "density", DIMENSION_DENSITY, scales, positive_range, 0);
    system->pressure =
        fields_quantity(fields, "pressure", DIMENSION_PRESSURE, scales, positive_range, 0);
    system->start = fields_choice(fields, "start", start_names, START_AUTO);
    if (system->box_length && system->density)
        fields_refuse(fields, "density", "Give box_length or density, not both.");
    else if (system->pressure && (system->box_length || system->density))
        fields_refuse(fields, "pressure",
                      "Give pressure or %s, not both: at a given pressure the box finds its own "
                      "size.",
                      system->density ? "density" : "box_length");
    else if (!system->pressure && !system->density)
        fields_require(fields, "box_length",
                       "the side of the cubic box, or give density or pressure");
    if (system->pressure && scales->units != UNITS_REDUCED)
        fields_require(fields, "temperature", "it in kelvin, which a pressure in MPa needs");
    if (!system->pressure && system->start != START_AUTO)
        fields_refuse(fields, "start", "start is for a job at a given pressure. Leave it out.");
    if (whole_spec_lattice(&system->whole) && system->start != START_AUTO)
        fields_refuse(fields, "start", "A crystal starts on its lattice. Leave start out.");
    system->box_is_open = system->pressure;
}

static void read_temperature_or_pressure(struct system_spec *system, const struct fields *fields)
{
    static const char *const found[] = {"box_length", "density", "start", NULL};
    for (const char *const *key = found; *key; key++)
        if (fields_get(fields, *key))
            fields_refuse(fields, *key,
                          "Coexistence finds the density of each phase. Leave %s out.", *key);
    system->pressure =
        fields_quantity(fields, "pressure", DIMENSION_PRESSURE, &system->scales, positive_range, 0);
    system->box_is_open = true;
    if (system->pressure && system->scales.temperature)
        fields_refuse(fields, "pressure",
                      "Give temperature or pressure, not both: coexistence finds the other.");
    if (!system->pressure && !fluid_spec_is_hard(&system->fluid))
        fields_require(fields, "temperature",
                       "it to find the pressure, or give pressure to find the temperature");
    system->whole.finds_temperature = system->pressure;
    if (system->pressure)
        system->scales.temperature = 1;
}

/* The box depends on the cut-off, and the default cut-off on the box. What is kept is the box for
 * the filled-in job, so that reading that gives the same again. */
static void fit_into_box(struct system_spec *system, const struct fields *fields)
{
    guess_box(system);
    for (int state = 0; state < 2; state++)
        if (system->radius[state] >= system_spec_half_box(system))
            fields_refuse(fields, system_spec_end_key(system, state),
                          "The cavity does not fit: %s is %.10g, and must be below half the box "
                          "length, %.10g.",
                          system_spec_end_key(system, state), system->radius[state],
                          system->box.length / 2);
    fluid_spec_cut(&system->fluid, fields,
                   (struct cutoff_room){default_cutoff(system), system_spec_half_box(system)});
    guess_box(system);
}

void system_spec_read(struct system_spec *system, const struct fields *job)
{
    struct scales *scales = &system->scales;
    scales->units = fields_choice(job, "units", units_names, UNITS_REDUCED);
    fields_require(job, "system", "an object that describes what to compute");
    struct fields fields = fields_child(job, "system");
    system->type = fields_choice(&fields, "type", names, 0);
    if (system->type >= SYSTEM_WORK) {
        system->type = SYSTEM_WORK; /* a combination too */
        work_spec_read(&system->work, &fields);
        return;
    }
    const struct system_syntax *syntax = syntaxes[system->type];
    system->noun = syntax->noun;
    system->traits = syntax->traits;
    fields_require(&fields, "type", SYSTEM_TYPES(QUOTED) WHOLE_TYPES(QUOTED) "or \"work\"");
    fields_allow(&fields,
                 (const char *[]){"type", "particles", "temperature", "box_length", "density",
                                  "pressure", "start", "potential", "fluid", "interactions",
                                  syntax->phases_key ? syntax->phases_key : syntax->end_keys[1],
                                  syntax->end_keys[0], NULL});
    if (!fields_get(job, "units") && mixture_names_substance(&fields, syntax->end_keys))
        scales->units = UNITS_ANGSTROM_KELVIN;
    scales->temperature =
        fields_quantity(&fields, "temperature", DIMENSION_TEMPERATURE, scales, positive_range, 0);
    if (syntax->read_phases) {
        syntax->read_phases(&system->whole, &fields);
        system->fluid.usual_particles = whole_spec_usual_particles(&system->whole);
    }
    fluid_spec_read(&system->fluid, &fields, scales);
    scales->mass = fluid_spec_mass(&system->fluid);
    if (system->whole.count == MOST_PHASES)
        read_temperature_or_pressure(system, &fields);
    else
        read_volume_or_pressure(system, &fields);
    for (int state = 0; state < 2; state++) {
        system->solute[state] = NO_SPECIES;
        if (syntax->end_keys[state])
            syntax->read_end(system, &fields, state, syntax->end_keys[state]);
    }
    fluid_spec_mix(&system->fluid, &fields, scales);
    if (!problem_found(fields.problem) && system->whole.count)
        whole_spec_check(&system->whole, &system->fluid, &fields);
    if (!problem_found(fields.problem))
        fit_into_box(system, &fields);
}

void system_spec_free(struct system_spec *system)
{
    work_spec_free(&system->work);
    fluid_spec_free(&system->fluid);
}

static void write_if_given(json_t *out, const char *key, double value)
{
    if (value)
        json_object_set_new(out, key, json_real(value));
}

json_t *system_spec_to_json(const struct system_spec *system)
{
    if (system->type == SYSTEM_WORK)
        return work_spec_to_json(&system->work);
    const struct system_syntax *syntax = syntaxes[system->type];
    json_t *out = json_pack("{ss sI}", "type", names[system->type], "particles",
                            (json_int_t)system->fluid.particles);
    write_if_given(out, "box_length", system->box_length);
    write_if_given(out, "density", system->density);
    write_if_given(out, "pressure", system->pressure);
    write_if_given(out, "temperature",
                   system->whole.finds_temperature ? 0 : system->scales.temperature);
    whole_spec_write(&system->whole, out);
    if (system->pressure && system->whole.count < MOST_PHASES &&
        !whole_spec_lattice(&system->whole))
        json_object_set_new(out, "start", json_string(start_names[system->start]));
    fluid_spec_write(&system->fluid, out);
    for (int state = 0; state < 2; state++)
        if (syntax->end_keys[state])
            syntax->write_end(system, out, state, syntax->end_keys[state]);
    return out;
}
