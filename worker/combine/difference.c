/* One leg of a thermodynamic cycle less another, and perhaps the standard-state term. */
#include "common/memory.h"
#include "common/texts.h"
#include "worker/combine/boresch.h"
#include "worker/combine/legs.h"
#include "worker/formats/names.h"
#include "worker/report/result.h"

#include <stdlib.h>

enum { PLUS, MINUS, SIDES };

static const char *without_dot(const char *path)
{
    while (starts_with(path, "./"))
        path += 2;
    return path;
}

/* Whether the name is that of the path, or of a folder or archive that it starts with; or, for
 * `anywhere`, of any in it. */
static bool lies_below(const char *path, const char *name, bool anywhere)
{
    path = without_dot(path);
    name = without_dot(name);
    size_t length = strlen(name);
    while (length && name[length - 1] == '/')
        length--;
    for (const char *part = path; *part && (anywhere || part == path); part++)
        if ((part == path || part[-1] == '/') && length && !strncmp(part, name, length) &&
            (!part[length] || part[length] == '/'))
            return true;
    return false;
}

static bool mark_named(const struct listing *files, const json_t *minus, bool *subtracted,
                       struct problem *problem)
{
    for (size_t i = 0; i < json_array_size(minus); i++) {
        const char *name = json_string_value(json_array_get(minus, i));
        bool found = false;
        for (int anywhere = 0; anywhere < 2 && !found; anywhere++)
            for (size_t f = 0; f < files->count; f++)
                if (lies_below(files->file[f].name, name, anywhere))
                    found = subtracted[f] = true;
        if (!found)
            return refuse_file(problem, name, 0,
                               "This is given as minus (--minus), but no file with work has that "
                               "name or lies in such a folder.");
    }
    return true;
}

/* The complex less the solvent, or the solvent less the vacuum. */
static bool mark_by_environment(const struct listing *files, bool *subtracted,
                                struct problem *problem)
{
    size_t shared = listing_shared_folder(files);
    unsigned seen = 0;
    for (size_t f = 0; f < files->count; f++)
        seen |= 1U << environment_of(files->file[f].name + shared);
    for (size_t f = 0; f < files->count; f++)
        subtracted[f] = seen >> environment_of(files->file[f].name + shared) > 1;
    return (__builtin_popcount(seen) == SIDES && !(seen & 1U << NO_ENVIRONMENT)) ||
           problem_set(problem, "/system/minus",
                       "The names of the files do not show two legs, such as complex/ and "
                       "solvent/. Give the files or folders to subtract as minus (--minus).");
}

static bool divide_files(struct combining *combining, struct listing *files,
                         struct listing sides[SIDES])
{
    const json_t *minus = combining_field(combining, "minus");
    bool *subtracted = allocate(files->count, sizeof *subtracted);
    bool sound = minus ? mark_named(files, minus, subtracted, combining->problem)
                       : mark_by_environment(files, subtracted, combining->problem);
    for (size_t f = 0; sound && f < files->count; f++)
        listed_move(&files->file[f], &sides[subtracted[f]]);
    free(subtracted);
    if (sides[PLUS].file && sides[MINUS].file)
        return true;
    problem_set(
        combining->problem, "/system/minus",
        "All files are given as minus (--minus), so nothing is left to subtract them from.");
    return false;
}

/* Its innermost folder, or the first file's name if the other leg lies there too. */
static char *name_of_leg(const struct listing *own, const struct listing *other)
{
    const char *first = own->file->name;
    size_t shared = listing_shared_folder(own);
    if (shared > 1 && strncmp(first, other->file->name, shared) != 0)
        return format_text("%.*s", (int)shared - 1, first);
    return format_text("%s%s", first, own->count > 1 ? ", …" : "");
}

static json_t *figure_to_json(struct best best, double kelvin)
{
    json_t *figure = best_to_json(best, 1), *physical = physical_to_json(best, kelvin);
    json_object_set_new(figure, "physical", physical ? physical : json_null());
    return figure;
}

static json_t *leg_to_json(const struct leg *leg, const char *name, int sign, double kelvin)
{
    json_t *entry = json_pack("{so si}", "name", json_lossy_string(name), "sign", sign);
    json_object_update_new(entry, figure_to_json(leg->best, kelvin));
    json_object_set(entry, "verdict", json_object_get(leg->result, "verdict"));
    json_object_set(entry, "result", leg->result);
    return entry;
}

/* +1 if the legs' difference is that of binding, -1 if of unbinding, and 0 if it does not tell.
 * Without the term, binding is favoured by 10 kT more than it is, so the sign shows the way. */
static int direction_of_binding(const json_t *restraints, struct best legs)
{
    const char *given = json_string_value(json_object_get(restraints, "direction"));
    if (strcmp(given, "auto") != 0)
        return strcmp(given, "binding") ? -1 : 1;
    return !(fabs(legs.delta_f) > fmax(2, 3 * legs.error)) ? 0 : legs.delta_f < 0 ? 1 : -1;
}

static bool add_standard_state(struct combining *combining, const json_t *restraints)
{
    double kelvin = combining->kelvin;
    struct best *total = &combining->headline;
    int sign = direction_of_binding(restraints, *total);
    if (!kelvin)
        return problem_set(combining->problem, "/system/temperature",
                           "The Boresch term needs the temperature (--temperature) in kelvin.");
    if (!sign)
        return problem_set(combining->problem, "/system/boresch/direction",
                           "The legs differ by only %.2g kT, which does not show whether that is "
                           "binding or unbinding. Give direction (--boresch-direction). With legs "
                           "that decouple the ligand, the solvent less the complex is binding.",
                           total->delta_f);
    struct boresch_term term = boresch_term(restraints, kelvin);
    total->delta_f += sign * term.analytic;
    json_t *entry = figure_to_json((struct best){sign * term.analytic, 0}, kelvin);
    json_object_update_new(entry,
                           json_pack("{so ss}", "numerical", json_figure(sign * term.numerical),
                                     "direction", sign > 0 ? "binding" : "unbinding"));
    figures_add_json(&combining->result, "boresch", entry, nullptr);
    figures_add_json(&combining->result, "binding",
                     figure_to_json((struct best){sign * total->delta_f, total->error}, kelvin),
                     nullptr);
    double bias = fabs(term.numerical - term.analytic);
    if (bias > fmax(0.05, total->error / 2))
        COMBINING_WARN(
            combining, bias > fmax(0.2, total->error) ? VERDICT_UNCONVERGED : VERDICT_CONVERGED,
            "soft_restraints",
            "The analytic Boresch term takes the springs as stiff, and is off by %.2g kT "
            "for these: the exact integral is %.5g kT. Check the units, and keep the "
            "angles away from 0° and 180°.",
            bias, sign * term.numerical);
    return true;
}

/* The legs have no samples in common, so they are independent. */
static bool subtract(struct combining *combining, const struct leg legs[SIDES],
                     char *const names[SIDES])
{
    if (legs[PLUS].best.delta_f == legs[MINUS].best.delta_f && legs[PLUS].best.error > 0 &&
        legs[PLUS].best.error == legs[MINUS].best.error)
        return refuse_file(combining->problem, names[MINUS], 0,
                           "This leg has the same samples as %.120s.", names[PLUS]);
    json_t *entries = json_array();
    combining->values = correlated_new(SIDES);
    for (size_t s = 0; s < SIDES; s++) {
        combining->values.value[s] = legs[s].best.delta_f;
        combining->values.covariance[s * SIDES + s] = pow(legs[s].best.error, 2);
        json_array_append_new(
            entries, leg_to_json(&legs[s], names[s], s == PLUS ? 1 : -1, combining->kelvin));
    }
    combining->headline =
        correlated_sum(&combining->values, (struct term[]){{PLUS, 1}, {MINUS, -1}}, SIDES);
    figures_add_json(&combining->result, "legs", entries, nullptr);
    if (combining->plots)
        json_object_set_new(combining->plots, "legs",
                            json_pack("[OO]", legs[PLUS].plots, legs[MINUS].plots));
    legs_compare_paths(combining, names[MINUS], legs);
    const json_t *restraints = combining_field(combining, "boresch");
    return !restraints || add_standard_state(combining, restraints);
}

static bool combine_difference(struct combining *combining)
{
    struct listing files = {}, sides[SIDES] = {};
    struct leg legs[SIDES] = {};
    char *names[SIDES] = {};
    bool sound = legs_gather(combining, combining->sources, json_array_size(combining->spec->files),
                             &files) &&
                 divide_files(combining, &files, sides);
    for (int s = 0; sound && s < SIDES; s++)
        names[s] = name_of_leg(&sides[s], &sides[!s]);
    for (int s = 0; sound && s < SIDES; s++)
        sound = leg_estimate(&legs[s], combining, names[s], &sides[s], combining->plots);
    sound = sound && subtract(combining, legs, names);
    for (int s = 0; s < SIDES; s++) {
        listing_free(&sides[s]);
        leg_free(&legs[s]);
        free(names[s]);
    }
    listing_free(&files);
    return sound;
}

const struct combination difference_combination = {
    "The estimates, and the reason for any figure that is null, are in each leg's own result.",
    combine_difference,
};
