/* AMBER's mdout from pmemd or sander, in kcal/mol:
 *
 *     temp0 = 298.0, ... clambda = 0.25, ...      under CONTROL DATA FOR THE RUN
 *     MBAR Energy analysis:                       one sample's energy in every state
 *     Energy at 0.0000 = -13206.4727              stars if it is too high to print
 *     NSTEP = 1000  TIME(PS) = 22.0 ...           a block of energies, once for each TI region
 *     DV/DL = 4.877
 *
 * Averages and fluctuations are printed as such blocks too, each under a heading. pmemd leaves out
 * a DV/DL that is exactly 0, as it is at the ends under gti_lam_sch = 1. */
#include "common/memory.h"
#include "worker/formats/format.h"
#include "worker/formats/row.h"

#include <stdlib.h>
#include <string.h>

static const char control_heading[] = "CONTROL  DATA  FOR  THE  RUN";

/* clambda is rounded to four decimals, and the states' labels are cut to them. */
static const double lambda_rounding = 1.5e-4;

struct mdout {
    struct reading *reading;
    struct run *run; /* its first series is dV/dλ */
    bool in_results, has_free_energy;
    bool summary_follows; /* the next block is no sample */
    bool slope_is_due;
    struct values silent_times; /* of the blocks that had no DV/DL */
    double step, time;          /* of the last block that was a sample */

    /* The open MBAR block. */
    bool in_energies, energies_damaged;
    size_t count;
    double lambda[MAX_STATES], energy[MAX_STATES];
};

static bool recognises(struct text head)
{
    return text_size(head) &&
           memmem(head.begin, text_size(head), control_heading, strlen(control_heading)) &&
           (text_has(head, "PMEMD") || text_has(head, "SANDER"));
}

/* Not minimisation, nor plain dynamics. */
static bool holds_work(const char *name, struct text head)
{
    (void)name;
    struct text control = text_after(head, control_heading);
    /* If it breaks off early, only the echo of its input can tell. */
    return text_has(text_has(control, ".  RESULTS") ? control : head, "clambda") &&
           !(text_number_after(control, "imin ") > 0);
}

static bool read_control(struct mdout *file, struct text line)
{
    struct reading *reading = file->reading;
    struct lambda *state = &file->run->state;
    double temperature = text_number_after(line, "temp0"), own = text_number_after(line, "clambda");
    if (fabs(text_number_after(line, "dynlmb")) > 0)
        return REFUSE_LINE(reading, "λ changes during this run (dynlmb), so its rows are not "
                                    "samples of one state. Give one work value for each such run.");
    if (run_rows(file->run) && ((temperature > 0 && temperature != reading->temperature) ||
                                fabs(own - state->value[0]) > lambda_rounding))
        return REFUSE_LINE(reading, "The state or the temperature changes here. Give each window "
                                    "as a file of its own.");
    reading->temperature = temperature > 0 ? temperature : reading->temperature;
    *state = isnan(own) || run_rows(file->run) ? *state : lambda_of(own + 0.0);
    file->has_free_energy |= text_number_after(line, "icfe") > 0;
    file->in_results = text_has(line, ".  RESULTS");
    return !file->in_results || state->components ||
           REFUSE_FILE(reading, "There is no clambda, so this is no free-energy run (icfe = 1).");
}

static void read_energy(struct mdout *file, struct text line)
{
    struct text words[3];
    double *lambda = &file->lambda[file->count], *energy = &file->energy[file->count];
    line.begin += strlen("Energy at");
    size_t found = row_words(line, words, COUNT_OF(words));
    /* A number or stars that fill their field touch the equals sign. */
    if (found == 2 && text_size(words[1]) > 1)
        words[found++] = (struct text){words[1].begin + 1, words[1].end};
    if (file->count < MAX_STATES && found == 3 && *words[1].begin == '=' &&
        row_number(words[0], lambda) && isfinite(*lambda)) {
        *energy = INFINITY;
        if (*words[2].begin == '*' || row_number(words[2], energy)) {
            file->count++;
            return;
        }
    }
    if (!file->energies_damaged)
        reading_damaged(file->reading, "It is not a state's λ and energy.");
    file->energies_damaged = true;
}

/* A block lists the states as the last one did. Until two have agreed, the later one is right. */
static bool bind_states(struct mdout *file)
{
    struct run *run = file->run;
    bool same = run->series_count == 1 + file->count;
    for (size_t i = 0; same && i < file->count; i++)
        same = run->series[1 + i].to.value[0] == file->lambda[i];
    if (same)
        return true;
    if (run->time.count) {
        reading_damaged(file->reading, "The block above lists other states than the others.");
        if (run->time.count > 1)
            return false;
    }
    run->time.count = 0;
    run_keep_series(run, 1);
    for (size_t i = 0; i < file->count; i++)
        run_add_target(run, lambda_of(file->lambda[i] + 0.0));
    return true;
}

static bool close_energies(struct mdout *file)
{
    struct run *run = file->run;
    file->in_energies = false;
    if (file->energies_damaged || !file->count || !bind_states(file))
        return true;
    size_t own = 0;
    for (size_t i = 1; i < file->count; i++)
        if (fabs(file->lambda[i] - run->state.value[0]) <
            fabs(file->lambda[own] - run->state.value[0]))
            own = i;
    if (fabs(file->lambda[own] - run->state.value[0]) > lambda_rounding)
        return REFUSE_LINE(file->reading,
                           "The sampled state, clambda = %g, is not among those of "
                           "mbar_lambda, so the work is unknown.",
                           run->state.value[0]);
    run->state = run->series[1 + own].to;
    if (!isfinite(file->energy[own]))
        return !reading_damaged(file->reading, "The block above has no energy for its own state.");
    /* It has no time of its own. The first is put right once a step follows. */
    double last = run->time.count ? run->time.value[run->time.count - 1] : -INFINITY;
    bool going = reading_add_time(file->reading, run, &run->time,
                                  nextafter(fmax(last, file->time), INFINITY));
    for (size_t i = 0; going && i < file->count; i++)
        going = reading_add_work(file->reading, &run->series[1 + i],
                                 file->energy[i] - file->energy[own]);
    return going;
}

/* The number after the next equals sign; NaN if there is none. */
static double next_value(struct text *rest)
{
    struct text word;
    double value;
    rest->begin = text_before(*rest, '=').end;
    rest->begin += text_size(*rest) > 0;
    return text_take_word(rest, &word) && row_number(word, &value) && isfinite(value) ? value : NAN;
}

static void read_step(struct mdout *file, struct text line)
{
    double step = next_value(&line), time = next_value(&line);
    bool is_sample = !file->summary_follows && !(step == file->step && time == file->time);
    file->summary_follows = false;
    if (file->slope_is_due)
        values_add(&file->silent_times, file->time);
    file->slope_is_due =
        is_sample && (!isnan(time) || reading_damaged(file->reading, "It has no time."));
    if (!file->slope_is_due)
        return;
    struct values *times = &file->run->time;
    for (size_t i = times->count; isinf(file->time) && i-- > 0;)
        times->value[i] = nextafter(i + 1 < times->count ? times->value[i + 1] : time, -INFINITY);
    file->step = step;
    file->time = time;
}

static bool read_slope(struct mdout *file, struct text line)
{
    struct text rest = line;
    double slope = next_value(&rest);
    file->slope_is_due = false;
    if (isnan(slope) && !text_has(line, "*") && !text_has(line, "nan") && !text_has(line, "inf"))
        return !reading_damaged(file->reading, "It has no value of DV/DL.");
    struct series *series = file->run->series;
    return reading_add_time(file->reading, file->run, &series->time, file->time) &&
           reading_add_work(file->reading, series, slope);
}

static bool read_result(struct mdout *file, struct text line)
{
    if (file->in_energies && text_starts(line, "Energy at")) {
        read_energy(file, line);
        return true;
    }
    if (file->in_energies && !close_energies(file))
        return false;
    switch (*line.begin) {
    case 'M':
        file->in_energies = text_starts(line, "MBAR Energy analysis");
        file->energies_damaged = false;
        file->count = 0;
        break;
    case 'N':
        if (text_starts(line, "NSTEP"))
            read_step(file, line);
        break;
    case 'A':
    case 'R':
        file->summary_follows |= text_starts(line, "A V E R A G E S") || text_starts(line, "R M S");
        break;
    case 'D':
        file->summary_follows |= text_starts(line, "DV/DL, AVERAGES");
        if (file->slope_is_due && text_starts(line, "DV/DL "))
            return read_slope(file, line);
        break;
    case '2':
        file->in_results = !text_has(line, control_heading);
        break;
    default:
        break;
    }
    return true;
}

/* Only a whole run at an end of the path is taken so: elsewhere the lines were lost. */
static void add_silent_slopes(struct mdout *file)
{
    struct run *run = file->run;
    const struct values *times = &file->silent_times;
    if (run->series->work.count || (run->state.value[0] != 0 && run->state.value[0] != 1))
        return;
    for (size_t i = 0; i < times->count; i++)
        if (!reading_add_time(file->reading, run, &run->series->time, times->value[i]) ||
            !reading_add_work(file->reading, run->series, 0))
            return;
}

static void read_amber(struct reading *reading)
{
    struct mdout file = {reading, reading_add_run(reading), .step = NAN, .time = -INFINITY};
    reading->unit = UNIT_KCAL;
    file.run->lists_others = true;
    run_add_series(file.run, ROLE_SLOPE)->own_rows = true;
    /* The input is echoed first, with settings that may be commented out. */
    bool going = true, in_control = false;
    for (struct text line; going && reading_engine_line(reading, &line);) {
        in_control = in_control || text_has(line, control_heading);
        going = !in_control || (file.in_results ? read_result : read_control)(&file, line);
    }
    if (going && file.in_energies && file.run->series_count == 1 + file.count)
        close_energies(&file);
    if (file.slope_is_due)
        values_add(&file.silent_times, file.time);
    if (going && file.has_free_energy)
        add_silent_slopes(&file);
    values_free(&file.silent_times);
}

const struct format format_amber = {
    .name = "amber",
    .content = CONTENT_ENGINE,
    .recognises = recognises,
    .holds_work = holds_work,
    .read = read_amber,
};
