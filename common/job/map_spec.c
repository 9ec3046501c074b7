#include "common/job/map_spec.h"

#include "common/json.h"
#include "common/memory.h"

#include <math.h>
#include <stdlib.h>

/* Table ends may miss the walls by this share of the box, as rounded figures do. */
static const double end_tolerance = 1e-6;

/* How a job gives one type of map. */
struct map_syntax {
    const char *fields[6];
    void (*read)(struct map_spec *, const struct fields *, struct map_frame); /* or NULL */
    void (*write)(const struct map_spec *, json_t *out);                      /* or NULL */
    unsigned traits;    /* that the system must have */
    const char *is_for; /* such a system, in words */
    enum map_need need; /* while the job leaves its parameters open */
    bool suits_steps;   /* unless the job gives a table or coefficients */
    bool still;         /* it moves nothing, or is left to us and may be one that does not */
    double sweeps;
};

static void refuse_row(const struct fields *fields, const char *key, size_t row, const char *rule,
                       double value)
{
    fields_refuse_entry(fields, key, row, "%s[%zu] must %s %.10g.", key, row, rule, value);
}

/* Maps work on r^3, so that is what must increase; it ties only for absurdly close rows. */
static void check_increasing(const struct fields *fields, const char *key, const double *column,
                             size_t rows, double box_length)
{
    for (size_t i = 1; i < rows; i++)
        if (!(pow(column[i] / box_length, 3) >
              pow(column[i - 1] / box_length, 3) * (1 + 1e-13) + 1e-200))
            refuse_row(fields, key, i, "be strictly increasing: above the entry before it,",
                       column[i - 1]);
}

static bool read_table(struct map_spec *map, const struct fields *fields, const char *key,
                       struct range range)
{
    fields_require(fields, "r", "an increasing array of distances from the origin");
    fields_require(fields, key, "an array with one value for each entry of r");
    size_t values;
    map->r = fields_numbers(fields, "r", size_range, MAX_TABLE_ROWS, &map->rows);
    map->value = fields_numbers(fields, key, range, MAX_TABLE_ROWS, &values);
    if (map->rows < 2)
        fields_refuse(fields, "r", "r needs at least 2 entries.");
    if (values != map->rows)
        fields_refuse(fields, key, "%s has %zu entries and r has %zu. They must be equally long.",
                      key, values, map->rows);
    return !problem_found(fields->problem);
}

static void pin_row(const struct fields *fields, const char *key, double *column, size_t row,
                    double wanted, const char *rule, double box_length)
{
    if (fabs(column[row] - wanted) > end_tolerance * box_length)
        refuse_row(fields, key, row, rule, wanted);
    column[row] = wanted;
}

static void write_table(const struct map_spec *map, const char *key, json_t *out)
{
    if (!map->rows)
        return;
    json_object_set_new(out, "r", json_figures(map->r, map->rows));
    json_object_set_new(out, key, json_figures(map->value, map->rows));
}

static const struct map_syntax auto_syntax = {
    .fields = {"type"}, .need = NEEDS_CHOICE, .suits_steps = true, .still = true, .sweeps = 1};

static const struct map_syntax identity_syntax = {
    .fields = {"type"}, .suits_steps = true, .still = true, .sweeps = 1};

static void read_shell(struct map_spec *map, const struct fields *fields, struct map_frame frame)
{
    const struct system_spec *system = frame.system;
    struct range room = {fmax(frame.wall[0], frame.wall[1]),
                         fmin(size_range.most, system_spec_half_box(system)), true};
    map->outer_radius = fields_quantity(fields, "outer_radius", DIMENSION_LENGTH, &system->scales,
                                        room, system->box.room / 2);
}

static void write_shell(const struct map_spec *map, json_t *out)
{
    json_object_set_new(out, "outer_radius", json_real(map->outer_radius));
}

static const struct map_syntax shell_syntax = {
    .fields = {"type", "outer_radius"},
    .read = read_shell,
    .write = write_shell,
    .traits = TRAIT_WALLS,
    .is_for = "cavity",
    .suits_steps = true,
    .sweeps = 1,
};

static void read_psi_m(struct map_spec *map, const struct fields *fields, struct map_frame frame)
{
    (void)frame;
    map->m = fields_is_word(fields, "m", "auto")
                 ? NAN
                 : fields_number(fields, "m", (struct range){0, 1, false}, NAN);
}

static void write_psi_m(const struct map_spec *map, json_t *out)
{
    json_object_set_new(out, "m", isnan(map->m) ? json_string("auto") : json_real(map->m));
}

static const struct map_syntax psi_m_syntax = {
    .fields = {"type", "m"},
    .read = read_psi_m,
    .write = write_psi_m,
    .traits = TRAIT_INSERTION,
    .is_for = "chemical potential",
    .need = NEEDS_SCAN,
    .sweeps = 1,
};

static void read_psi_q(struct map_spec *map, const struct fields *fields, struct map_frame frame)
{
    if (read_table(map, fields, "q", (struct range){-1e100, 1e100, false}))
        check_increasing(fields, "r", map->r, map->rows, frame.system->box.length);
}

static void write_psi_q(const struct map_spec *map, json_t *out)
{
    write_table(map, "q", out);
}

static const struct map_syntax psi_q_syntax = {
    .fields = {"type", "r", "q"},
    .read = read_psi_q,
    .write = write_psi_q,
    .traits = TRAIT_INSERTION,
    .is_for = "chemical potential",
    .sweeps = 1,
};

static void read_radial(struct map_spec *map, const struct fields *fields, struct map_frame frame)
{
    if (!read_table(map, fields, "psi", size_range))
        return;
    double box = frame.system->box.length, half_box = system_spec_half_box(frame.system);
    size_t last = map->rows - 1;
    bool walls = frame.system->traits & TRAIT_WALLS;
    check_increasing(fields, "r", map->r, map->rows, box);
    check_increasing(fields, "psi", map->value, map->rows, box);
    pin_row(fields, "r", map->r, 0, frame.wall[0],
            walls ? "start at the cavity's wall: equal radius_from," : "start at the origin,", box);
    pin_row(fields, "psi", map->value, 0, frame.wall[1],
            walls ? "take wall to wall: equal radius_to," : "keep the origin in place: equal", box);
    if (map->r[last] > half_box)
        pin_row(fields, "r", map->r, last, half_box, "stay in the box: at most half its length,",
                box);
    pin_row(fields, "psi", map->value, last, map->r[last],
            "join the identity: equal the last entry of r,", box);
    /* Pinning an end may have moved it past its neighbour. */
    check_increasing(fields, "r", map->r, map->rows, box);
    check_increasing(fields, "psi", map->value, map->rows, box);
}

static void write_radial(const struct map_spec *map, json_t *out)
{
    write_table(map, "psi", out);
}

static const struct map_syntax radial_syntax = {
    .fields = {"type", "r", "psi"}, .read = read_radial, .write = write_radial, .sweeps = 1};

/* A result gives the fitted table, which another job can take as it is. */
static void read_psi_star(struct map_spec *map, const struct fields *fields, struct map_frame frame)
{
    if (fields_get(fields, "r") || fields_get(fields, "psi"))
        read_radial(map, fields, frame);
}

static const struct map_syntax psi_star_syntax = {
    .fields = {"type", "r", "psi"},
    .read = read_psi_star,
    .write = write_radial,
    .need = NEEDS_RADII,
    .suits_steps = true,
    .sweeps = 1,
};

static void read_learned(struct map_spec *map, const struct fields *fields, struct map_frame frame)
{
    const struct system_spec *system = frame.system;
    if (system->fluid.molecular)
        fields_refuse(
            fields, fields->object ? "type" : NULL,
            "A learned map is for particles of one site, and not for molecules. Use auto, "
            "or a radial map such as psi_star.");
    map->training_seconds =
        fields_number(fields, "training_seconds", (struct range){0.01, 600, false}, 0);
    if (fields_get(fields, "radial") || fields_get(fields, "field") ||
        fields_get(fields, "pairs")) {
        if (map->training_seconds)
            fields_refuse(
                fields, "training_seconds",
                "This map is trained already. Leave out training_seconds, or its coefficients.");
        map->learned = allocate(1, sizeof *map->learned);
        learned_spec_read(map->learned, fields, frame.wall,
                          (struct learned_room){system->box.length, system_spec_half_box(system)});
    } else if (fluid_spec_is_hard(&system->fluid)) {
        fields_refuse(fields, fields->object ? "type" : NULL,
                      "A learned map is trained on forces, and hard spheres have none. Use auto, "
                      "or for a hard solute in a soft fluid a system of the type cavity.");
    }
}

static void write_learned(const struct map_spec *map, json_t *out)
{
    if (map->training_seconds)
        json_object_set_new(out, "training_seconds", json_real(map->training_seconds));
    if (map->learned)
        learned_spec_write(map->learned, out);
}

static const struct map_syntax learned_syntax = {
    .fields = {"type", "radial", "field", "pairs", "training_seconds"},
    .read = read_learned,
    .write = write_learned,
    .need = NEEDS_TRAINING,
    .suits_steps = true,
    .sweeps = 30,
};

#define NAME(TYPE, name) #name,
#define SYNTAX(TYPE, name) &name##_syntax,
static const char *const names[] = {MAP_TYPES(NAME) NULL};
static const struct map_syntax *const syntaxes[] = {MAP_TYPES(SYNTAX)};

static bool suits(const struct map_syntax *syntax, const struct system_spec *system)
{
    return (syntax->traits & system->traits) == syntax->traits;
}

static void refuse_for_system(const struct fields *fields, enum map_type type,
                              const struct system_spec *system)
{
    struct buffer others = {0};
    for (size_t other = 0; other < COUNT_OF(syntaxes); other++)
        if (suits(syntaxes[other], system))
            buffer_printf(&others, "%s%s", others.size ? ", " : "", names[other]);
    fields_refuse(fields, fields->object ? "type" : NULL,
                  "%s is a map for a %s. For a %s, use one of %s.", names[type],
                  syntaxes[type]->is_for, system->noun, others.data);
    buffer_free(&others);
}

void map_spec_read(struct map_spec *map, json_t *value, const char *pointer, struct map_frame frame,
                   struct problem *problem)
{
    *map = (struct map_spec){0};
    bool bare = !value || json_is_string(value);
    struct fields fields = fields_open(bare ? NULL : value, pointer, problem);
    if (!bare)
        fields_require(&fields, "type", "the map's name, such as \"shell\" or \"psi_m\"");
    map->type = bare ? fields_value_choice(&fields, value, names, 0)
                     : fields_choice(&fields, "type", names, 0);
    const struct map_syntax *syntax = syntaxes[map->type];
    if (!suits(syntax, frame.system))
        refuse_for_system(&fields, map->type, frame.system);
    fields_allow(&fields, syntax->fields);
    if (syntax->read)
        syntax->read(map, &fields, frame);
}

json_t *map_spec_to_json(const struct map_spec *map)
{
    json_t *out = json_pack("{ss}", "type", names[map->type]);
    if (syntaxes[map->type]->write)
        syntaxes[map->type]->write(map, out);
    return out;
}

enum map_need map_spec_need(const struct map_spec *map)
{
    enum map_need need = syntaxes[map->type]->need;
    bool met = need == NEEDS_SCAN ? !isnan(map->m) : map->rows || map->learned;
    return met ? NEEDS_NOTHING : need;
}

bool map_spec_suits_steps(const struct map_spec *map)
{
    return syntaxes[map->type]->suits_steps && !map->rows && !map->learned;
}

bool map_spec_moves(const struct map_spec *map)
{
    return !syntaxes[map->type]->still;
}

double map_spec_sweeps(const struct map_spec *map)
{
    return syntaxes[map->type]->sweeps;
}

struct map_spec map_spec_copy(const struct map_spec *map)
{
    struct map_spec copy = *map;
    copy.r = duplicate(map->r, map->rows * sizeof *map->r);
    copy.value = duplicate(map->value, map->rows * sizeof *map->value);
    if (map->learned)
        copy.learned = duplicate(map->learned, sizeof *map->learned);
    return copy;
}

void map_spec_free(struct map_spec *map)
{
    free(map->r);
    free(map->value);
    free(map->learned);
    *map = (struct map_spec){0};
}
