#include "common/job/quantity.h"

#include "common/buffer.h"
#include "common/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *const units_names[] = {"reduced", "angstrom_kelvin", NULL};
const struct range positive_range = {.least = 1e-30, .most = 1e30};
const struct range size_range = {.least = 0, .most = 1e30};

#define KELVIN_A_JOULE_PER_MOL (1 / JOULE_PER_MOL_AND_KELVIN)
#define PER_CUBIC_ANGSTROM_A_MOLAR 6.02214076e-4

/* What a unit's factor is a multiple of. */
enum basis { ABSOLUTE, OF_TEMPERATURE, PER_MASS };

struct unit {
    const char *names[6]; /* messages give the first */
    double factor;
    double offset; /* added before the factor */
    enum basis basis;
};

#define UNIT(size, ...) {.names = {__VA_ARGS__}, .factor = (size)}

static const struct unit lengths[] = {
    UNIT(1, "Å", "\xE2\x84\xAB", "A", "angstrom", "angstroms", "ångström"),
    UNIT(10, "nm"),
    UNIT(0.01, "pm"),
    {.factor = 0},
};

static const struct unit temperatures[] = {
    UNIT(1, "K", "kelvin"),
    {.names = {"C", "°C", "ºC", "℃", "degC", "celsius"},
     .factor = 1,
     .offset = KELVIN_AT_ZERO_CELSIUS},
    {.names = {"F", "°F", "ºF", "degF", "fahrenheit"}, .factor = 5.0 / 9, .offset = 459.67},
    {.factor = 0},
};

static const struct unit energies[] = {
    UNIT(1, "K", "kelvin"),
    UNIT(1000 * KELVIN_A_JOULE_PER_MOL, "kJ/mol", "kJ"),
    UNIT(1000 * JOULE_A_CALORIE * KELVIN_A_JOULE_PER_MOL, "kcal/mol", "kcal"),
    UNIT(KELVIN_A_JOULE_PER_MOL, "J/mol"),
    UNIT(JOULE_AN_ELECTRONVOLT / JOULE_A_KELVIN, "eV"),
    UNIT(1e-3 * JOULE_AN_ELECTRONVOLT / JOULE_A_KELVIN, "meV"),
    {.names = {"kT"}, .factor = 1, .basis = OF_TEMPERATURE},
    {.factor = 0},
};

/* mPa and Mbar are here so that they are not taken for MPa and mbar in another case. */
static const struct unit pressures[] = {
    UNIT(0.1, "bar"),
    UNIT(MEGAPASCAL_AN_ATMOSPHERE, "atm"),
    UNIT(1, "MPa"),
    UNIT(1e-6, "Pa"),
    UNIT(1e-9, "mPa"),
    UNIT(1e-4, "hPa"),
    UNIT(1e-3, "kPa"),
    UNIT(1e3, "GPa"),
    UNIT(1e-4, "mbar"),
    UNIT(1e2, "kbar"),
    UNIT(1e5, "Mbar"),
    UNIT(MEGAPASCAL_AN_ATMOSPHERE / 760, "Torr", "mmHg"),
    UNIT(6.894757293168e-3, "psi"),
    {.factor = 0},
};

static const struct unit densities[] = {
    {.names = {"g/cm3", "g/cm^3", "g/cm³", "g/mL", "g/cc", "kg/L"},
     .factor = 1 / DALTON_PER_CUBIC_ANGSTROM,
     .basis = PER_MASS},
    {.names = {"kg/m3", "kg/m^3", "kg/m³", "g/L"},
     .factor = 1e-3 / DALTON_PER_CUBIC_ANGSTROM,
     .basis = PER_MASS},
    UNIT(PER_CUBIC_ANGSTROM_A_MOLAR, "mol/L", "mol/dm3", "mol/dm^3", "mol/dm³"),
    UNIT(PER_CUBIC_ANGSTROM_A_MOLAR / 1000, "mol/m3", "mol/m^3", "mol/m³"),
    UNIT(1e-3, "/nm3", "/nm^3", "/nm³", "nm-3", "nm^-3"),
    UNIT(1, "/A3", "/A^3", "/Å3", "/Å³", "A-3", "A^-3"),
    {.factor = 0},
};

static const struct unit masses[] = {UNIT(1, "g/mol", "u", "Da", "amu"), {.factor = 0}};

static const struct {
    const struct unit *units;
    const char *own;
} dimensions[] = {
    [DIMENSION_LENGTH] = {lengths, "Å"},       [DIMENSION_TEMPERATURE] = {temperatures, "K"},
    [DIMENSION_ENERGY] = {energies, "K"},      [DIMENSION_ERROR] = {energies, "kT"},
    [DIMENSION_PRESSURE] = {pressures, "MPa"}, [DIMENSION_DENSITY] = {densities, "/Å³"},
    [DIMENSION_MASS] = {masses, "g/mol"},
};

/* The one unit with such a name; NULL if there is none, or several. */
static const struct unit *only_match(const struct unit *unit, const char *name,
                                     int (*compare)(const char *, const char *))
{
    const struct unit *found = NULL;
    for (; unit->factor; unit++)
        for (size_t i = 0; i < COUNT_OF(unit->names) && unit->names[i]; i++) {
            if (compare(name, unit->names[i]) != 0)
                continue;
            if (found && found != unit)
                return NULL;
            found = unit;
        }
    return found;
}

static const struct unit *unit_named(const struct fields *fields, const char *key,
                                     const struct unit *units, const char *name)
{
    const struct unit *unit = only_match(units, name, strcmp);
    if (unit || (unit = only_match(units, name, strcasecmp)) != NULL)
        return unit;
    struct buffer known = {0};
    for (unit = units; unit->factor; unit++)
        buffer_printf(&known, " %s%c", unit->names[0], unit[1].factor ? ',' : '.');
    fields_refuse(fields, key,
                  "%s cannot be in \"%s\". Write a number with a decimal point, and "
                  "one of the units%s",
                  key, name, known.data);
    buffer_free(&known);
    return NULL;
}

/* NaN, with the problem set, if the job lacks what the unit needs. */
static double convert(const struct fields *fields, const char *key, double number,
                      const struct unit *unit, enum dimension dimension,
                      const struct scales *scales)
{
    double value = (number + unit->offset) * unit->factor;
    bool to_kt = dimension == DIMENSION_ERROR, from_kt = unit->basis == OF_TEMPERATURE;
    if (to_kt && from_kt)
        return value;
    if (scales->units == UNITS_REDUCED)
        fields_refuse(fields, key,
                      "%s is in %s, but the job's units are reduced. Add \"units\": "
                      "\"angstrom_kelvin\" and give sigma in Å and epsilon in K, or give a plain "
                      "number.",
                      key, unit->names[0]);
    else if ((to_kt || from_kt) && !scales->temperature)
        fields_refuse(fields, key, "%s in %s needs system.temperature.", key, unit->names[0]);
    else if (unit->basis == PER_MASS && !scales->mass)
        fields_refuse(fields, key,
                      "%s in %s needs the mass of each species of system.fluid. Give those, or a "
                      "density in mol/L.",
                      key, unit->names[0]);
    else
        return to_kt                     ? value / scales->temperature
               : from_kt                 ? value * scales->temperature
               : unit->basis == PER_MASS ? value / scales->mass
                                         : value;
    return NAN;
}

/* So that "25 C" is filled in as 298.15, and not as the sum's last bit has it. */
static double without_rounding_noise(double value)
{
    char text[32];
    snprintf(text, sizeof text, "%.14g", value);
    return strtod(text, NULL);
}

/* Splits the text into a number and what follows, without its spaces. False if either is absent. */
static bool split(const char *text, double *number, char *name, size_t room)
{
    static const char *const spaces[] = {" ", "\t", "\xC2\xA0", "\xE2\x80\x89", "\xE2\x80\xAF"};
    static const char minus[] = "\xE2\x88\x92";
    bool negative = !strncmp(text, minus, strlen(minus));
    const char *digits = negative ? text + strlen(minus) : text;
    char *rest;
    *number = (negative ? -1 : 1) * strtod(digits, &rest);
    /* What goes on like a number, as in "1,5 bar" or "1 000 Pa", is for fields_number to refuse. */
    const char *next = rest + strspn(rest, " ");
    if (rest == digits || !isfinite(*number) || strchr(",.0123456789", *next))
        return false;
    size_t length = 0;
    while (*rest && length + 1 < room) {
        size_t skipped = 0;
        for (size_t i = 0; i < COUNT_OF(spaces); i++)
            if (!strncmp(rest, spaces[i], strlen(spaces[i])))
                skipped = strlen(spaces[i]);
        if (!skipped)
            name[length++] = *rest++;
        rest += skipped;
    }
    name[length] = '\0';
    return length;
}

double fields_quantity(const struct fields *fields, const char *key, enum dimension dimension,
                       const struct scales *scales, struct range range, double fallback)
{
    const char *text = json_string_value(fields_get(fields, key));
    char name[40];
    double number;
    if (!text || !split(text, &number, name, sizeof name))
        return fields_number(fields, key, range, fallback);
    const struct unit *unit = unit_named(fields, key, dimensions[dimension].units, name);
    double value =
        unit ? without_rounding_noise(convert(fields, key, number, unit, dimension, scales)) : NAN;
    if (value >= range.least && value <= range.most && !(range.above_least && value == range.least))
        return value;
    fields_refuse(fields, key, "%s is %.10g %s, and must be %s %.10g %s %.10g.", key, value,
                  dimensions[dimension].own, range.above_least ? "above" : "from", range.least,
                  range.above_least ? "and at most" : "to", range.most);
    return fallback;
}
