#include "worker/protocols/solute/schedule.h"

#include <math.h>

/* A job runs for at least this long before it gives up, unless it can already trust its error. */
static const double least_seconds_before_giving_up = 30;

/* Checks that find a small enough error that was not to be trusted, each with twice the samples. */
enum { MOST_UNTRUSTED_CHECKS = 4 };

/* Each direction gets at least this share of the work, so that its variance stays known. */
static const double least_share = 0.1;

/* Checks come at growing intervals, so that all together cost a few times the last one. A round is
 * sized in seconds of each chain while the run is young, and by the run's length later. */
static const double first_round_seconds = 0.04, young_round_seconds = 2, old_round_growth = 0.5;

/* Aiming a little past the target saves a string of ever smaller rounds. */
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
    double seconds =
        has_only_target_error(&brief->limits) ? patience_seconds : brief->limits.max_seconds;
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
    return has_only_target_error(&brief->limits) &&
           seconds_for_target(brief, forecast) > 1e4 * patience_seconds;
}

static double seconds_done(const struct step *step)
{
    return operations_of(&step->plan.forecast, step->states[FORWARD].samples,
                         step->states[REVERSE].samples) /
           OPERATIONS_A_SECOND;
}

static bool is_out_of_reach(const struct step *step, const struct standing *standing)
{
    const struct brief *brief = &step->brief;
    double done = seconds_done(step);
    double most = schedule_most_operations(brief, &step->plan.forecast) / OPERATIONS_A_SECOND;
    /* Without overlap the error is no guide, but it is surely not below 1. */
    double needed = done * pow(fmin(1, standing->error) / brief->limits.target_error, 2);
    if (done >= most)
        return true;
    if (done < least_seconds_before_giving_up)
        return standing->trusted && needed > 10 * most;
    return standing->wrong_phase || needed > (standing->trusted ? 1.2 : 10) * most;
}

enum stop schedule_stop(struct step *step, struct standing standing)
{
    const struct limits *limits = &step->brief.limits;
    standing.has_all_samples = step_is_producing(step);
    for (int d = 0; d < DIRECTIONS; d++)
        standing.has_all_samples &= step->states[d].samples >= most_samples(&step->brief, d);
    enum stop stop =
        stopping_rule(limits, &standing, &step->plan.untrusted_checks, MOST_UNTRUSTED_CHECKS);
    bool gives_up = !stop && step_is_producing(step) && has_only_target_error(limits) &&
                    is_out_of_reach(step, &standing);
    return gives_up ? STOP_GAVE_UP : stop;
}

double schedule_next_goal(struct step *step, const struct standing *standing)
{
    struct plan *plan = &step->plan;
    const struct brief *brief = &step->brief;
    double done = seconds_done(step), chains = (double)(DIRECTIONS * brief->sampling.chains);
    double needed = overshoot * seconds_for_target(brief, &plan->forecast);
    if (standing->trusted && brief->limits.target_error)
        needed = overshoot * done * pow(standing->error / brief->limits.target_error, 2);
    else
        needed = fmax(needed, 2 * done);
    double round = fmin(fmax(done, first_round_seconds * chains),
                        fmax(young_round_seconds * chains, old_round_growth * done));
    double total = needed > 0 ? fmin(needed, done + round) : round;

    struct split split = split_of(brief, &plan->forecast);
    double all = seconds_for_most_samples(brief, &plan->forecast);
    for (int d = 0; d < DIRECTIONS; d++) {
        /* A last round that would be short is joined to this one. */
        double wanted = total > 0.9 * all ? INFINITY : total * split.samples[d];
        double least = (double)(step->states[d].samples + brief->sampling.chains);
        plan->goal[d] = (long)fmin(most_samples(brief, d), fmax(ceil(wanted), least));
    }
    double planned = operations_of(&plan->forecast, plan->goal[FORWARD], plan->goal[REVERSE]);
    double most = schedule_most_operations(brief, &plan->forecast);
    return fmax(planned, fmin(needed * OPERATIONS_A_SECOND, most)) - done * OPERATIONS_A_SECOND;
}
