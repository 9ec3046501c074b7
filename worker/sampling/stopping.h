/* When a simulation stops, and what it says if that was too soon. */
#pragma once

#include "common/job/limits.h"
#include "worker/estimate/verdict.h"

enum stop { STOP_NOT_YET, STOP_SAMPLES, STOP_TARGET_ERROR, STOP_MAX_SECONDS, STOP_GAVE_UP };
extern const char *const stop_names[];

/* A job with a target_error alone gives up on a target that would take longer than this. */
static const double patience_seconds = 3600;

static inline bool has_only_target_error(const struct limits *limits)
{
    return !limits->has_samples && !limits->max_seconds;
}

/* Where sampling stands at a convergence check. */
struct standing {
    double error;
    bool trusted;     /* the error can be believed */
    bool ample;       /* a doubt, if any, is not for lack of samples */
    bool wrong_phase; /* which more samples will not mend */
    bool has_all_samples;
    double cpu_seconds;
    double least_round_seconds; /* in which each chain can do one piece of work */
};

/* What is left of max_seconds must be worth a round of sampling and another check. */
bool time_is_up(const struct limits *limits, const struct standing *standing);

/* Counts the checks at which the error was small enough but not to be trusted, and gives up after
 * `most` of them. */
enum stop stopping_rule(const struct limits *limits, const struct standing *standing,
                        long *untrusted_checks, long most);

/* If the job stopped short of its target_error, warns with how much more it would take. */
void warn_of_shortfall(struct judgement *judgement, const struct limits *limits,
                       const struct standing *standing, enum stop stop);

/* For a job whose time ran out before it had an estimate: warns with how much more to allow. */
void warn_of_no_samples(struct judgement *judgement, double preparation_seconds,
                        double cpu_seconds);
