#include "server/store/description.h"

#include "common/memory.h"
#include "common/texts.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The numbers that are shown, by their field, with the words beside them. */
static const struct {
    const char *field, *words, *in_physical_units;
} quantities[] = {
    {"particles", "", ""},    {"count", "", ""},
    {"density", "ρ", "Å⁻³"},  {"pressure", "p", "MPa"},
    {"box_length", "L", "Å"}, {"temperature", "T", "K"},
    {"sigma", "σ", "Å"},      {"epsilon", "ε", "K"},
    {"radius_to", "to", "Å"}, {"radius_from", "from radius", ""},
};

/* What is shown for a text, beside its own words. */
static const struct {
    const char *text, *words;
} wordings[] = {
    {"chemical_potential", "excess"},
    {"solute_change", "from to"},
    {"phase", "free energy of the"},
    {"work", "from"},
    {"difference", "of two legs from"},
    {"network", "from"},
    {"profile", "from"},
    {"fit", "over temperature"},
    {"ideal", "gas"},
    {"table", "tabulated"},
    {"fcc", "crystal"},
    {"hcp", "crystal"},
    {"bcc", "crystal"},
};

/* As it was typed, and as it is shown: to six digits, and perhaps with a power of ten. Such a
 * number is also written out, a hair too large so that 0.00003 does not become 0.0000299... */
static void append_number(struct buffer *text, double number)
{
    char rounded[32];
    snprintf(rounded, sizeof rounded, "%.6g", number);
    buffer_printf(text, " %.15g %s", number, rounded);
    const char *exponent = strchr(rounded, 'e');
    if (exponent)
        buffer_printf(text, " 10 %ld %.20f", strtol(exponent + 1, NULL, 10), number * (1 + 1e-15));
}

static void append_value(struct buffer *text, const char *field, json_t *value, bool physical)
{
    const char *key, *string = json_string_value(value);
    size_t index, sites = strcmp(field, "sites") ? 0 : json_array_size(value);
    json_t *member;
    if (sites > 1) {
        buffer_printf(text, " %zu sites", sites);
        return;
    }
    json_array_foreach (value, index, member)
        append_value(text, field, member, physical);
    json_object_foreach (value, key, member)
        append_value(text, key, member, physical);

    if (string && strcmp(string, "auto") != 0)
        buffer_printf(text, " %s", string);
    bool is_ours =
        string && index_of(field, (const char *[]){"type", "lattice", "between", NULL}) >= 0;
    for (size_t i = 0; is_ours && i < COUNT_OF(wordings); i++)
        if (!strcmp(string, wordings[i].text))
            buffer_printf(text, " %s", wordings[i].words);
    for (size_t i = 0; json_is_number(value) && i < COUNT_OF(quantities); i++)
        if (!strcmp(field, quantities[i].field)) {
            append_number(text, json_number_value(value));
            buffer_printf(text, " %s %s", quantities[i].words,
                          physical ? quantities[i].in_physical_units : "");
        }
}

static bool is_text(const json_t *value, const char *text)
{
    return json_is_string(value) && !strcmp(json_string_value(value), text);
}

static const char *transition_name(const json_t *system)
{
    const json_t *between = json_object_get(system, "between");
    bool at_pressure = json_object_get(system, "pressure");
    if (is_text(json_array_get(between, 0), "vapour") ||
        is_text(json_array_get(between, 1), "vapour"))
        return at_pressure ? "boiling temperature" : "vapour pressure";
    return at_pressure ? "melting temperature of the" : "melting pressure of the";
}

static bool has_unnamed_species(const json_t *fluid)
{
    for (size_t i = 0; i < json_array_size(fluid); i++)
        if (!json_object_get(json_object_get(json_array_get(fluid, i), "species"), "name"))
            return true;
    return false;
}

/* The words that go by which fields the system has. */
static void append_nouns(struct buffer *text, const json_t *system)
{
    const json_t *type = json_object_get(system, "type"), *fluid = json_object_get(system, "fluid");
    size_t files = json_array_size(json_object_get(system, "files"));
    if (json_object_get(system, "potential") || has_unnamed_species(fluid))
        buffer_printf(text, " particles");
    if (json_object_get(system, "solute"))
        buffer_printf(text, fluid ? " of solute" : " of one solute");
    if (is_text(type, "phase") && !json_object_get(system, "lattice"))
        buffer_printf(text, " fluid");
    if (is_text(type, "coexistence"))
        buffer_printf(text, " %s", transition_name(system));
    if (files > 2)
        buffer_printf(text, " %zu files", files);
    else if (is_text(type, "work"))
        buffer_printf(text, files ? " and" : " given values");
}

void description_append(struct buffer *text, json_t *job)
{
    json_t *system = json_object_get(job, "system");
    bool physical = is_text(json_object_get(system, "type"), "work")
                        ? !is_text(json_object_get(system, "unit"), "reduced")
                        : is_text(json_object_get(job, "units"), "angstrom_kelvin");
    append_value(text, "", json_object_get(job, "tags"), physical);
    append_nouns(text, system);
    append_value(text, "", system, physical);
    append_value(text, "", json_object_get(job, "map"), physical);
}
