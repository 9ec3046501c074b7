#include "worker/pipeline/schedule.h"

#include "common/job/advice.h"
#include "worker/pipeline/pacing.h"

#include <math.h>
#include <stdio.h>

const char *const stop_names[] = {NULL, "samples", "target_error", "max_seconds", "gave_up"};

/* A job looks for at least this long before it gives up, unless it can already trust its error. */
static const double least_seconds_before_giving_up = 30;

/* Looks at a small enough error that was not to be trusted, each with twice the samples. */
enum { MOST_DOUBTS_AT_TARGET = 4 };

/* Each direction gets at least this share of the work, so that its variance stays known. */
static const double least_share = 0.1;

/* Looks come at growing intervals, so that all together cost a few times the last one. A leg is
 * sized in seconds of each chain while the run is young, and by the run's length later. */
static const double first_leg_seconds = 0.04, young_leg_seconds = 2, old_leg_growth = 0.5;

/* Aiming a little past the target saves a string of ever smaller legs. */
static const double overshoot = 1.02;

/* The samples of each direction in one nominal second of work. */
struct split {
    double samples[DIRECTIONS];
};

static double operations_of(const struct forecast *forecast, double forward, double reverse)
{
    return forward * forecast->operations[FORWARD] + reverse * forecast->operations[REVERSE];
}

/* The variance is least when each direction's work goes as sqrt(its variance * its cost). */
static struct split split_of(const struct brief *brief, const struct forecast *forecast)
{
    const double *cost = forecast->operations, *variance = forecast->variance;
    const long *given = brief->limits.samples;
    double share;
    if (brief->limits.has_samples) {
        share = given[FORWARD] * cost[FORWARD] /
                operations_of(forecast, given[FORWARD], given[REVERSE]);
    } else {
        double odds = sqrt(variance[REVERSE] * cost[REVERSE] / (variance[FORWARD] * cost[FORWARD]));
        share = isnan(odds) ? 0.5 : fmax(least_share, fmin(1 - least_share, 1 / (1 + odds)));
    }
    return (struct split){{share * OPERATIONS_A_SECOND / cost[FORWARD],
                           (1 - share) * OPERATIONS_A_SECOND / cost[REVERSE]}};
}

static long most_samples(const struct brief *brief, enum direction direction)
{
    return brief->limits.has_samples ? brief->limits.samples[direction] : brief->most_samples;
}

static bool only_target_error(const struct brief *brief)
{
    return !brief->limits.has_samples && !brief->limits.max_seconds;
}

static double seconds_for_most_samples(const struct brief *brief, const struct forecast *forecast)
{
    return operations_of(forecast, most_samples(brief, FORWARD), most_samples(brief, REVERSE)) /
           OPERATIONS_A_SECOND;
}

static double seconds_for_target(const struct brief *brief, const struct forecast *forecast)
{
    struct split split = split_of(brief, forecast);
    double variance = 0;
    for (int d = 0; d < DIRECTIONS; d++)
        variance += split.samples[d] ? forecast->variance[d] / split.samples[d] : 0;
    return brief->limits.target_error ? variance / pow(brief->limits.target_error, 2) : INFINITY;
}

double schedule_most_operations(const struct brief *brief, const struct forecast *forecast)
{
    double seconds = only_target_error(brief) ? patience_seconds : brief->limits.max_seconds;
    return fmin(seconds ? seconds : INFINITY, seconds_for_most_samples(brief, forecast)) *
           OPERATIONS_A_SECOND;
}

double schedule_expected_operations(const struct brief *brief, const struct forecast *forecast)
{
    return fmin(schedule_most_operations(brief, forecast),
                seconds_for_target(brief, forecast) * OPERATIONS_A_SECOND);
}

bool schedule_is_hopeless(const struct brief *brief, const struct forecast *forecast)
{
    return only_target_error(brief) && seconds_for_target(brief, forecast) > 1e4 * patience_seconds;
}

bool schedule_time_is_up(const struct brief *brief, double cpu_seconds)
{
    return time_is_up(brief->limits.max_seconds, cpu_seconds, brief->least_round_seconds);
}

static double seconds_done(const struct plan *plan, const struct standing *standing)
{
    return operations_of(&plan->forecast, standing->samples[FORWARD], standing->samples[REVERSE]) /
           OPERATIONS_A_SECOND;
}

static bool is_out_of_reach(const struct plan *plan, const struct brief *brief,
                            const struct standing *standing)
{
    double done = seconds_done(plan, standing);
    double most = schedule_most_operations(brief, &plan->forecast) / OPERATIONS_A_SECOND;
    /* Without overlap the error is no guide, but it is surely not below 1. */
    double needed = done * pow(fmin(1, standing->error) / brief->limits.target_error, 2);
    if (done >= most)
        return true;
    if (done < least_seconds_before_giving_up)
        return standing->trusted && needed > 10 * most;
    return standing->wrong_phase || needed > (standing->trusted ? 1.2 : 10) * most;
}

enum stop schedule_stop(struct plan *plan, const struct brief *brief,
                        const struct standing *standing)
{
    if (brief->limits.target_error && standing->error <= brief->limits.target_error) {
        if (standing->trusted)
            return STOP_TARGET_ERROR;
        if (standing->wrong_phase ||
            (standing->ample && ++plan->doubts_at_target > MOST_DOUBTS_AT_TARGET))
            return STOP_GAVE_UP;
    }
    if (standing->samples[FORWARD] >= most_samples(brief, FORWARD) &&
        standing->samples[REVERSE] >= most_samples(brief, REVERSE))
        return brief->limits.has_samples ? STOP_SAMPLES : STOP_GAVE_UP;
    if (schedule_time_is_up(brief, standing->cpu_seconds))
        return STOP_MAX_SECONDS;
    return only_target_error(brief) && is_out_of_reach(plan, brief, standing) ? STOP_GAVE_UP
                                                                              : STOP_NOT_YET;
}

double schedule_next_goal(struct plan *plan, const struct brief *brief,
                          const struct standing *standing)
{
    double done = seconds_done(plan, standing),
           chains = (double)(DIRECTIONS * brief->sampling.chains);
    double needed = overshoot * seconds_for_target(brief, &plan->forecast);
    if (standing->trusted && brief->limits.target_error)
        needed = overshoot * done * pow(standing->error / brief->limits.target_error, 2);
    else
        needed = fmax(needed, 2 * done);
    double leg = fmin(fmax(done, first_leg_seconds * chains),
                      fmax(young_leg_seconds * chains, old_leg_growth * done));
    double total = needed > 0 ? fmin(needed, done + leg) : leg;

    struct split split = split_of(brief, &plan->forecast);
    double all = seconds_for_most_samples(brief, &plan->forecast);
    for (int d = 0; d < DIRECTIONS; d++) {
        /* A last leg that would be short is joined to this one. */
        double wanted = total > 0.9 * all ? INFINITY : total * split.samples[d];
        double least = (double)(standing->samples[d] + brief->sampling.chains);
        plan->goal[d] = (long)fmin(most_samples(brief, d), fmax(ceil(wanted), least));
    }
    double planned = operations_of(&plan->forecast, plan->goal[FORWARD], plan->goal[REVERSE]);
    double most = schedule_most_operations(brief, &plan->forecast);
    return fmax(planned, fmin(needed * OPERATIONS_A_SECOND, most)) - done * OPERATIONS_A_SECOND;
}

static void describe_duration(char *text, size_t size, double seconds)
{
    static const struct {
        const char *name;
        double seconds;
    } units[] = {
        {"years", 31557600}, {"days", 86400}, {"hours", 3600}, {"minutes", 60}, {"seconds", 1}};
    int unit = 0;
    while (units[unit].seconds > 1 && seconds < 2 * units[unit].seconds)
        unit++;
    double count = seconds / units[unit].seconds;
    snprintf(text, size, count < 10 || count > 1e5 ? "%.2g %s" : "%.0f %s", count,
             units[unit].name);
}

void schedule_warn_of_shortfall(struct judgement *judgement, const struct limits *limits,
                                const struct standing *standing, enum stop stop)
{
    double target = limits->target_error;
    if (!target || stop == STOP_NOT_YET || standing->error <= target)
        return;
    double factor = pow(fmin(standing->error, standing->trusted ? INFINITY : 1) / target, 2);
    char more[64];
    describe_duration(more, sizeof more, standing->cpu_seconds * (factor - 1));
    judgement_warn(judgement, VERDICT_CONVERGED, "target_not_reached",
                   "The job stopped before its error fell to %g. That would take %s %.3g times "
                   "the samples, or %s more of CPU time. Extend the job with %s, or ask for less.",
                   target, standing->trusted ? "about" : "at least", factor, more,
                   stop == STOP_SAMPLES ? "more samples" : "a max_seconds that allows it");
}

void schedule_warn_of_no_samples(struct judgement *judgement, double preparation_seconds,
                                 double cpu_seconds)
{
    double limit = seconds_to_allow(fmax(preparation_seconds, cpu_seconds));
    judgement_warn(judgement, VERDICT_UNCONVERGED, "no_samples",
                   "max_seconds ran out during equilibration and pilot runs, so there is no "
                   "estimate yet. Allow about %.0f s more: extend the job with max_seconds at %g "
                   "or above. The work so far is kept.",
                   ceil(limit - cpu_seconds), limit);
}
