/* A default cut-off rests on a guess of the density. Where the box turns out too small for it, the
 * job starts anew with a shorter one. The job as it was sent stays as it is: the system that takes
 * the place of its own is a blob, which goes with every later task. */
#pragma once

#include "worker/estimate/verdict.h"
#include "worker/pipeline/assignment.h"

/* Asks the next `reduce` to start the job anew. False if the user chose the cut-off, or if it
 * cannot be any shorter. */
bool shorter_cutoff_request(struct assignment *assignment);

/* For `reduce`: if there is such a request, drops all samples and returns true. */
bool shorter_cutoff_restart(struct assignment *assignment);

/* The job that the tasks are to run. The caller releases it. */
json_t *shorter_cutoff_job(json_t *as_sent, const struct blob_set *inputs);

/* Tells the user, if the cut-off was shortened. */
void shorter_cutoff_remark(struct judgement *remarks, const struct assignment *assignment);
