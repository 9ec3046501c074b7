/* From each file's unit and sign to kT, with each direction in its own sign. */
#include "common/memory.h"
#include "worker/analysis/dataset.h"
#include "worker/formats/format.h"
#include "worker/formats/units.h"

/* The one temperature of the job and its files; 0 if none gives any. */
static double common_temperature(struct dataset *dataset)
{
    double temperature = dataset->spec->temperature;
    const char *origin = "temperature (--temperature)";
    for (size_t f = 0; f < dataset->count; f++) {
        struct reading *reading = &dataset->readings[f];
        if (!reading->temperature)
            continue;
        if (temperature && fabs(reading->temperature / temperature - 1) > 1e-5)
            REFUSE_FILE(reading,
                        "The temperature is %g K here, but %g K in %.100s. All samples must be "
                        "from one temperature.",
                        reading->temperature, temperature, origin);
        if (!temperature) {
            temperature = reading->temperature;
            origin = reading->name;
        }
    }
    return temperature;
}

static bool settle_unit(struct reading *reading, bool others_have_units, double temperature)
{
    enum energy_unit given = reading->options->unit;
    if (given && reading->unit && unit_kt(given, 2) != unit_kt(reading->unit, 2))
        return REFUSE_FILE(reading, "The work here is in %s, not %s. Leave out unit (--unit).",
                           energy_unit_names[reading->unit], energy_unit_names[given]);
    if (!given && *reading->unknown_unit)
        return REFUSE_FILE(reading,
                           "The header has \"%s\" where a unit would stand, and no such unit of "
                           "energy is known. Convert the work; or if that is no unit, give unit "
                           "(--unit), such as kT or kJ/mol.",
                           reading->unknown_unit);
    if (!given && !reading->unit && (reading->needs_unit || others_have_units))
        return REFUSE_FILE(reading,
                           "The unit of this work is not certain. Give unit (--unit), such as "
                           "kJ/mol, kcal/mol, eV, zJ, reduced or kT, and for all but kT also "
                           "temperature (--temperature).");
    reading->unit = reading->unit ? reading->unit : given ? given : UNIT_KT;
    return reading->unit == UNIT_KT || temperature ||
           REFUSE_FILE(reading,
                       "The unit of this work is %s, and the file gives no temperature. Give "
                       "temperature (--temperature)%s.",
                       energy_unit_names[reading->unit],
                       reading->unit == UNIT_REDUCED ? "" : " in kelvin");
}

static bool check_temperature(struct reading *reading, double kt, double temperature)
{
    double measured = reading->measured_temperature, implied = reading->implied_kt[0];
    if (measured > 0 && fabs(measured / temperature - 1) > 0.1)
        return REFUSE_FILE(reading,
                           "The run's mean temperature is %.4g K, far from the %g K given as "
                           "temperature (--temperature). All samples must be from that one.",
                           measured, temperature);
    if (measured > 0 && fabs(measured / temperature - 1) > 0.02)
        remark(reading->remarks, "temperature", reading->name,
               "The run's mean temperature is %.4g K, but %g K was given. Check the thermostat's.",
               measured, temperature);
    return !implied || fabs(implied / kt - 1) < 0.003 ||
           fabs(reading->implied_kt[1] / kt - 1) < 0.003 ||
           REFUSE_FILE(reading,
                       "Its exponentials were taken with kT = %.4g, but unit (--unit) and "
                       "temperature (--temperature) give %.4g. That kT is %.4g K in kcal/mol "
                       "(units real) and %.4g K in eV (units metal).",
                       implied, kt, implied / unit_kt(UNIT_KCAL, 1), implied / unit_kt(UNIT_EV, 1));
}

/* A negative unit changes the sign. */
static void convert_series(struct reading *reading, struct series *series, double unit)
{
    double *work = series->work.value, least = 0;
    for (size_t i = 0; i < series->work.count; i++) {
        work[i] /= unit;
        least = work[i] < least ? work[i] : least;
    }
    if (least >= LEAST_WORK || series->fault)
        return;
    size_t row = 0;
    while (work[row] != least)
        row++;
    struct problem fault = {0};
    refuse_file(&fault, reading->name, series->line_of_infinity[unit > 0],
                "In its own sign the work of sample %zu is minus infinity, which no sample of a "
                "state can have. Check the value%s.",
                row + 1, series->role == ROLE_TO_STATE ? " and reverse_sign (--reverse-sign)" : "");
    series->fault = format_text("%s", fault.detail);
}

static bool convert(struct reading *reading, bool has_windows, double temperature)
{
    enum reverse_sign given = reading->options->reverse_sign;
    if (given == SIGN_FORWARD && has_windows)
        return REFUSE_FILE(reading,
                           "A %s file has each direction in its own sign. Leave out "
                           "reverse_sign (--reverse-sign).",
                           reading->format->name);
    reading->reverse_sign = given                   ? given
                            : reading->reverse_sign ? reading->reverse_sign
                                                    : SIGN_OWN;
    double kt = unit_kt(reading->unit, temperature);
    for (size_t r = 0; r < reading->run_count; r++) {
        struct run *run = reading->runs[r];
        bool negated = reading->reverse_sign == SIGN_FORWARD && run->state.value[0] == REVERSE;
        for (struct series *series = run->series; series < run->series + run->series_count;
             series++)
            convert_series(reading, series, series->in_kt ? 1 : negated ? -kt : kt);
    }
    return check_temperature(reading, kt, temperature);
}

bool convert_to_kt(struct dataset *dataset)
{
    double temperature = dataset->kelvin = common_temperature(dataset);
    bool have_units = false;
    /* A job with inline work has kT filled in. */
    dataset->unit_is_guess =
        dataset->spec->unit <= (dataset->spec->files ? UNIT_UNSTATED : UNIT_KT);
    for (size_t f = 0; f < dataset->count; f++) {
        have_units |= dataset->readings[f].unit > UNIT_KT;
        dataset->unit_is_guess &= !dataset->readings[f].unit;
    }
    for (size_t f = 0; f < dataset->count; f++) {
        struct reading *reading = &dataset->readings[f];
        if (!settle_unit(reading, have_units, temperature) ||
            !convert(reading, dataset->has_windows, temperature))
            return false;
        dataset->unit = reading->unit;
        dataset->kelvin = reading->unit == UNIT_REDUCED ? 0 : dataset->kelvin;
    }
    return !problem_found(dataset->problem);
}
