/* What a simulation puts into its result and plots. */
#pragma once

#include "worker/report/builder.h"
#include "worker/report/findings.h"
#include "worker/systems/system.h"

struct simulation {
    const struct job *job;
    const struct system *system;
    const struct findings *steps;
    size_t step_count; /* 0 if the job ended before its steps were placed */
    bool in_stages;
};

/* `parts` comes with its remarks, provenance and stopped_by. */
json_t *simulation_result(const struct simulation *simulation, struct result_parts parts);
json_t *simulation_plots(const struct simulation *simulation);
