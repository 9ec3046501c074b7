/* The tasks of a job that brings its own work values. */
#pragma once

#include "worker/tasks/assignment.h"

void prepare_analysis(struct assignment *assignment);
void perform_analyze(struct assignment *assignment);
