/* What a simulation puts into its result and plots. */
#pragma once

#include "worker/alchemy/alchemy.h"
#include "worker/protocols/solute/findings.h"
#include "worker/report/builder.h"

struct simulation {
    const struct job *job;
    const struct alchemy *alchemy;
    const struct findings *steps;
    size_t step_count; /* 0 if the job ended before its steps were placed */
    bool in_stages;
};

/* `parts` is as a protocol gets it. */
json_t *simulation_result(const struct simulation *simulation, struct result_parts parts);
json_t *simulation_plots(const struct simulation *simulation);
