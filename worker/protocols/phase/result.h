/* What a job about whole phases puts into its result and plots. `solution` is NULL if there is
 * none. */
#pragma once

#include "worker/protocols/phase/answer.h"
#include "worker/report/builder.h"

/* `parts` is as a protocol gets it. */
json_t *whole_result(const struct path_estimate *estimates, const struct solution *solution,
                     struct result_parts parts);
json_t *whole_plots(const struct path_estimate *estimates, const struct solution *solution);
