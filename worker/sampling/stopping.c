#include "worker/sampling/stopping.h"

#include "common/job/advice.h"

#include <math.h>
#include <stdio.h>

const char *const stop_names[] = {NULL, "samples", "target_error", "max_seconds", "gave_up"};

bool time_is_up(const struct limits *limits, const struct standing *standing)
{
    return limits->max_seconds &&
           limits->max_seconds - standing->cpu_seconds <=
               fmax(0.02 * limits->max_seconds, standing->least_round_seconds);
}

enum stop stopping_rule(const struct limits *limits, const struct standing *standing,
                        long *untrusted_checks, long most)
{
    if (limits->target_error && standing->error <= limits->target_error) {
        if (standing->trusted)
            return STOP_TARGET_ERROR;
        if (standing->wrong_phase || (standing->ample && ++*untrusted_checks > most))
            return STOP_GAVE_UP;
    }
    if (standing->has_all_samples)
        return limits->has_samples ? STOP_SAMPLES : STOP_GAVE_UP;
    return time_is_up(limits, standing) ? STOP_MAX_SECONDS : STOP_NOT_YET;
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

void warn_of_shortfall(struct judgement *judgement, const struct limits *limits,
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

void warn_of_no_samples(struct judgement *judgement, double preparation_seconds, double cpu_seconds)
{
    double limit = seconds_to_allow(fmax(preparation_seconds, cpu_seconds));
    judgement_warn(judgement, VERDICT_UNCONVERGED, "no_samples",
                   "max_seconds ran out during equilibration and pilot runs, so there is no "
                   "estimate yet. Allow about %.0f s more: extend the job with max_seconds at %g "
                   "or above. The work so far is kept.",
                   ceil(limit - cpu_seconds), limit);
}
