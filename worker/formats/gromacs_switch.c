/* Up to GROMACS 2020 the subtitle of a falling switch gives its first λ, and that of a rising one
 * none. Later versions give none for either, so that only ΔH columns or names can tell. */
#include "worker/formats/gromacs_switch.h"

#include "common/memory.h"
#include "worker/formats/names.h"
#include "worker/formats/switches.h"

#include <stdlib.h>

/* kJ/mol. A state's ΔH to itself is the rounding error of a single-precision energy. */
static const double rounding = 0.02;

/* The states that a switch passes, in equal times and along straight lines. */
struct course {
    struct lambda state[MAX_STATES];
    size_t count;
};

static bool has_one_slope_alone(const struct run *run)
{
    return run->series_count == 1 && run->series->role == ROLE_SLOPE;
}

/* λ is that of the series' state if ΔH to it is no more than dH/dλ gives over 2% of the way. */
static bool is_at(const struct run *run, size_t row, const struct series *state)
{
    double slopes = 0;
    for (size_t i = 0; i < run->series_count; i++)
        slopes += run->series[i].role == ROLE_SLOPE ? fabs(run->series[i].work.value[row]) : 0;
    return fabs(state->work.value[row]) <= rounding + (row ? 0.02 * slopes : 0);
}

/* With a list of λ states, a switch goes through all of them, from one end to the other. */
static bool follow_list(struct course *course, const struct run *run)
{
    const struct series *listed[MAX_COLUMNS];
    size_t count = 0, last = run->time.count - 1;
    for (size_t i = 0; i < run->series_count; i++)
        if (run->series[i].role == ROLE_TO_STATE)
            listed[count++] = &run->series[i];
    bool fits =
        count > 1 && count <= MAX_STATES && listed[0]->to.components == run->series_count - count;
    bool down = fits && is_at(run, 0, listed[count - 1]) && is_at(run, last, listed[0]);
    bool up = fits && is_at(run, 0, listed[0]) && is_at(run, last, listed[count - 1]);
    if (up && down)
        down = fabs(listed[count - 1]->work.value[0]) < fabs(listed[0]->work.value[0]);
    else if (!up && !down)
        return REFUSE_FILE(run->reading,
                           "λ changes during this run, but by its ΔH it does not go from one end "
                           "of the listed states to the other. A switch must run to its end, and "
                           "list all states (calc-lambda-neighbors = -1) or none.");
    for (course->count = 0; course->count < count; course->count++)
        course->state[course->count] = listed[down ? count - 1 - course->count : course->count]->to;
    return true;
}

static bool find_course(struct course *course, const struct run *run)
{
    if (!has_one_slope_alone(run))
        return follow_list(course, run);
    bool falls =
        run->state.components ? run->state.value[0] == 1 : run->reading->named == ROLE_REVERSE;
    course->state[0] = lambda_of(falls);
    course->state[1] = lambda_of(!falls);
    course->count = 2;
    return true;
}

static double lambda_at(const struct course *course, double share, size_t component)
{
    double steps = (double)course->count - 1, place = fmin(share, 1) * steps;
    size_t step = (size_t)fmin(place, steps - 1);
    double from = course->state[step].value[component];
    return from + (place - (double)step) * (course->state[step + 1].value[component] - from);
}

/* The trapezoid rule over λ. If the last rows are lost, dH/dλ stays as it was. */
static double integral(const struct run *run, const struct series *series,
                       const struct course *course, double duration)
{
    const double *time = run->time.value, *slope = series->work.value;
    double sum = 0, lambda = lambda_at(course, 0, series->component);
    for (size_t i = 1; i < run->time.count; i++) {
        double next = lambda_at(course, (time[i] - time[0]) / duration, series->component);
        sum += (next - lambda) * (slope[i] + slope[i - 1]) / 2;
        lambda = next;
    }
    return sum + (lambda_at(course, 1, series->component) - lambda) * slope[run->time.count - 1];
}

static void integrate(struct run *run, double duration)
{
    struct reading *reading = run->reading;
    struct course *course = allocate(1, sizeof *course);
    double work = 0;
    bool known = find_course(course, run), told = run->state.components || run->series_count > 1;
    bool falls = known && lambda_sum(course->state) > lambda_sum(&course->state[course->count - 1]);
    for (size_t i = 0; known && i < run->series_count; i++)
        if (run->series[i].role == ROLE_SLOPE)
            work += integral(run, &run->series[i], course, duration);
    free(course);

    run_keep_series(run, 1);
    struct series *series = run->series;
    series->work.value[run->time.count - 1] = work;
    if (!isfinite(work))
        reading_fault(reading, series, "The integral of dH/dλ is not a finite number.");
    series->role = falls ? ROLE_REVERSE : ROLE_FORWARD;
    series->to = run->state = (struct lambda){0};
    if (reading->named != ROLE_UNDIRECTED && (reading->named != series->role || !told)) {
        series->role = reading->named;
        reading->told_by = TOLD_BY_NAME;
    }
}

/* Switches whose direction nothing tells are taken to rise only if they are one numbered series,
 * and no other switches are named as the rising ones. */
static bool check_directions(struct run **runs, size_t count)
{
    const char **silent = allocate(count, sizeof(char *));
    struct reading *first = NULL;
    size_t found = 0;
    bool is_old = false, any_forward = false, any_reverse = false;
    for (size_t r = 0; r < count; r++) {
        struct reading *reading = runs[r]->reading;
        is_old |= runs[r]->state.components && runs[r]->state.value[0] == 1;
        any_forward |= reading->named == ROLE_FORWARD;
        any_reverse |= reading->named == ROLE_REVERSE;
        if (reading->named != ROLE_UNDIRECTED || !has_one_slope_alone(runs[r]) ||
            runs[r]->state.components)
            continue;
        first = first ? first : reading;
        silent[found++] = reading->name;
    }
    bool clear = !first || is_old || (!any_forward && paths_are_one_series(silent, found));
    free(silent);
    if (!clear)
        return REFUSE_FILE(first,
                           "The direction of this switch is unknown: GROMACS writes the same "
                           "header whether λ rises or falls. Put forward (0 to 1) or reverse "
                           "(1 to 0) in the name of each file or of its folder.");
    if (first && !is_old && !any_reverse)
        remark(first->remarks, "direction_assumed", first->name,
               "GROMACS writes the same header whether λ rises or falls, and these switches were "
               "taken to rise. If any falls, the result is wrong: put forward (0 to 1) or reverse "
               "(1 to 0) in the name of each file or of its folder.");
    return true;
}

static bool may_be_switch(const struct run *run)
{
    double start = run->state.value[0];
    return !run->state.components ||
           (has_one_slope_alone(run) && run->state.components == 1 && (start == 0 || start == 1));
}

/* A window of dH/dλ at λ = 1 has the header of a switch, so the other files must tell. */
void gromacs_join_switches(struct reading **readings, size_t count)
{
    static const struct switch_kind switches = {.least_missing = 0.01, .finish = integrate};
    size_t found;
    struct run **runs = runs_in_format(readings, count, &format_gromacs, &found);
    const struct run *moving = NULL, *window = NULL;
    bool numbered = false;
    for (size_t r = 0; r < found; r++) {
        window = may_be_switch(runs[r]) ? window : runs[r];
        moving = runs[r]->state.components ? moving : runs[r];
        numbered |= runs[r]->state_number >= 0;
    }
    bool one_at_each_end = found == 2 && !lambda_equal(&runs[0]->state, &runs[1]->state) &&
                           runs[0]->reading->named == ROLE_UNDIRECTED;
    if (window && moving)
        REFUSE_FILE(moving->reading,
                    "This is a switch, and %.120s a window at a fixed λ. Give one kind.",
                    window->file);
    else if ((moving || !(window || numbered || one_at_each_end)) && check_directions(runs, found))
        switches_settle(runs, found, &switches);
    free(runs);
}
