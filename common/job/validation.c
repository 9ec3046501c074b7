#include "common/job/validation.h"

#include "common/job/advice.h"
#include "common/job/cost.h"
#include "common/json.h"

#include <math.h>

static json_t *tenths(double seconds)
{
    return json_figure(ceil(10 * seconds) / 10);
}

json_t *job_validation(const struct job *job)
{
    return json_pack("{so so s{so so so}}", "job", job_to_json(job), "warnings",
                     job_advice_before_start(job), "cost", "cpu_seconds",
                     tenths(job_rough_seconds(job)), "preparation_seconds",
                     tenths(job_rough_preparation_seconds(job)), "sweeps",
                     json_figure(ceil(job_rough_sweeps(job))));
}
