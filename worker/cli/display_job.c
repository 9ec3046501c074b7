/* What was computed, with every parameter that a default may have filled in. */
#include "worker/cli/display.h"

#include "common/job/work_spec.h"
#include "common/json.h"
#include "common/texts.h"
#include "worker/cli/text.h"

#include <string.h>

struct description {
    json_t *lines;
    struct buffer line;
    const char *length, *energy, *pressure; /* units, after a blank */
};

static void add_figure(struct description *out, const json_t *object, const char *key,
                       const char *symbol, const char *unit)
{
    if (json_is_number(json_object_get(object, key)))
        buffer_printf(&out->line, "%s%s = %.6g%s", out->line.size ? ", " : "", symbol,
                      json_figure_at(object, key), unit);
}

static void add_word(struct description *out, const char *word)
{
    if (*word)
        buffer_printf(&out->line, "%s%s", out->line.size ? ", " : "", word);
}

static void end_line(struct description *out, const char *label)
{
    if (out->line.size)
        json_object_set_new(out->lines, label, json_lossy_string(out->line.data));
    buffer_free(&out->line);
}

static void add_parameters(struct description *out, const json_t *object)
{
    add_figure(out, object, "sigma", "σ", out->length);
    add_figure(out, object, "epsilon", "ε", out->energy);
    add_figure(out, object, "n", "n", "");
    add_figure(out, object, "m", "m", "");
    if (json_number_value(json_object_get(object, "charge")))
        add_figure(out, object, "charge", "q", " e");
    add_figure(out, object, "cutoff", "cutoff", out->length);
    add_word(out, json_is_true(json_object_get(object, "shift")) ? "shifted" : "");
    add_word(out, json_is_true(json_object_get(object, "tail_correction")) ? "tail corrected" : "");
}

/* A potential, a species, or the name of either. */
static void add_model(struct description *out, const json_t *model)
{
    add_word(out, json_is_string(model) ? json_string_value(model) : string_at(model, "type"));
    add_word(out, string_at(model, "name"));
    add_parameters(out, model);
    size_t index;
    const json_t *site, *sites = json_object_get(model, "sites");
    json_array_foreach (sites, index, site) {
        if (json_array_size(sites) > 1)
            buffer_printf(&out->line, "%ssite %zu", out->line.size ? "; " : "", index + 1);
        add_parameters(out, site);
    }
}

static void describe_state(struct description *out, const json_t *system)
{
    add_word(out, string_at(system, "type"));
    add_word(out, string_at(system, "lattice"));
    const json_t *between = json_object_get(system, "between");
    const char *one = json_string_value(json_array_get(between, 0));
    const char *other = json_string_value(json_array_get(between, 1));
    if (one && other)
        add_word(out, phrase_of("%s and %s", one, other).text);
    add_figure(out, system, "particles", "N", "");
    add_figure(out, system, "temperature", "T", out->energy);
    add_figure(out, system, "pressure", "p", out->pressure);
    add_figure(out, system, "density", "ρ", *out->length ? " Å⁻³" : "");
    add_figure(out, system, "box_length", "L", out->length);
    if (json_object_get(system, "radius_to"))
        add_word(out, phrase_of("radius %.6g → %.6g%s", json_figure_at(system, "radius_from"),
                                json_figure_at(system, "radius_to"), out->length)
                          .text);
    end_line(out, "system");
}

static void describe_fluid(struct description *out, const json_t *system)
{
    size_t index;
    const json_t *part, *fluid = json_object_get(system, "fluid");
    add_model(out, fluid ? fluid : json_object_get(system, "potential"));
    end_line(out, fluid ? "fluid" : "potential");
    json_array_foreach (fluid, index, part) {
        add_model(out, json_object_get(part, "species"));
        add_figure(out, part, "count", "N", "");
        add_figure(out, part, "fraction", "x", "");
        end_line(out,
                 json_array_size(fluid) > 1 ? phrase_of("species %zu", index + 1).text : "fluid");
    }
    const json_t *interactions = json_object_get(system, "interactions");
    add_parameters(out, interactions);
    add_word(out, string_at(interactions, "mixing"));
    end_line(out, "interactions");
    json_array_foreach (json_object_get(interactions, "pairs"), index, part) {
        const json_t *between = json_object_get(part, "between");
        for (size_t i = 0; i < json_array_size(between); i++)
            add_model(out, json_array_get(between, i));
        add_parameters(out, part);
        end_line(out, phrase_of("pair %zu", index + 1).text);
    }
}

json_t *describe_job(const json_t *job)
{
    static const char *const solutes[] = {"solute", "solute_from", "solute_to", NULL};
    bool physical = !strcmp(string_at(job, "units"), "angstrom_kelvin");
    struct description out = {
        json_object(), {0}, physical ? " Å" : "", physical ? " K" : "", physical ? " MPa" : ""};
    const json_t *system = json_object_get(job, "system");
    add_word(&out, string_at(job, "name"));
    end_line(&out, "name");
    if (index_of(string_at(system, "type"), (const char *[]){WORK_TYPE_NAMES}) >= 0)
        return out.lines;
    describe_state(&out, system);
    describe_fluid(&out, system);
    for (const char *const *key = solutes; *key; key++) {
        add_model(&out, json_object_get(system, *key));
        end_line(&out, *key);
    }
    return out.lines;
}

void print_description(FILE *out, json_t *description)
{
    const char *label;
    json_t *line;
    json_object_foreach (description, label, line)
        print_line(out, label, json_string_value(line), "");
}
