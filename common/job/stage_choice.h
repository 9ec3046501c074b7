/* Whether a change at the origin is better made in stages, and what either way will cost. */
#pragma once

#include "common/job/job_spec.h"

/* In CPU seconds. */
struct price {
    double for_unit_variance; /* an error e takes this over e^2 */
    double least;             /* before any error can be trusted */
};

/* `doubt` scales the change's difficulty, of which the price of one step is exponential. */
struct price price_of_one_step(const struct job *job, double doubt);

/* With this many steps, or AUTOMATIC. */
struct price price_in_stages(const struct job *job, long stages);
double steps_expected(const struct job *job, long stages);

/* True if the job should leave a step of this price for automatic stages. */
bool stages_would_pay(const struct job *job, struct price one_step);

enum need_of_stages { STAGES_NEEDLESS, STAGES_MAY_BE_NEEDED, STAGES_NEEDED };

/* As far as the job's system and limits tell. */
enum need_of_stages need_of_stages(const struct job *job);
