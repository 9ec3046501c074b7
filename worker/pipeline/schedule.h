/* How much to sample in each direction, when to look at the estimate next, and when to stop. */
#pragma once

#include "worker/estimate/verdict.h"
#include "worker/pipeline/step.h"

enum stop { STOP_NOT_YET, STOP_SAMPLES, STOP_TARGET_ERROR, STOP_MAX_SECONDS, STOP_GAVE_UP };
extern const char *const stop_names[];

/* Production's nominal work: as the forecast has it, and at the most that the limits allow. */
double schedule_expected_operations(const struct brief *brief, const struct forecast *forecast);
double schedule_most_operations(const struct brief *brief, const struct forecast *forecast);

/* True if the job is going to give up on its target, whatever a better map might gain. */
bool schedule_is_hopeless(const struct brief *brief, const struct forecast *forecast);

/* Where production stands at a look. */
struct standing {
    long samples[DIRECTIONS];
    double error;
    bool trusted;     /* the error can be believed */
    bool ample;       /* a doubt, if any, is not for lack of samples */
    bool wrong_phase; /* which more samples will not mend */
    double cpu_seconds;
};

bool schedule_time_is_up(const struct brief *brief, double cpu_seconds);
enum stop schedule_stop(struct plan *plan, const struct brief *brief,
                        const struct standing *standing);

/* Sets the plan's goal for the next look, and returns the operations left in the whole job. */
double schedule_next_goal(struct plan *plan, const struct brief *brief,
                          const struct standing *standing);

/* If the job stopped short of its target_error, warns with how much more it would take. */
void schedule_warn_of_shortfall(struct judgement *judgement, const struct limits *limits,
                                const struct standing *standing, enum stop stop);

/* For a job whose time ran out before it had an estimate: warns with how much more to allow. */
void schedule_warn_of_no_samples(struct judgement *judgement, double preparation_seconds,
                                 double cpu_seconds);
