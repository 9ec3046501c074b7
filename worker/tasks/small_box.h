/* The default cut-off, and how far the pilots' maps reach, rest on a guess of the density. Where
 * the box turns out too small for them, the job starts anew with shorter ones. The job as it was
 * sent stays as it is: what differs is in a blob, which goes with every later task. */
#pragma once

#include "worker/estimate/verdict.h"
#include "worker/tasks/assignment.h"

/* Each asks the next `reduce` to start the job anew. False if the user chose that length, or if it
 * cannot be any shorter. */
bool small_box_shorten_cutoff(struct assignment *assignment);
bool small_box_shorten_maps(struct assignment *assignment, double reach);

/* For `reduce`: if there is such a request, drops all samples and returns true. */
bool small_box_restart(struct assignment *assignment);

/* As job_read_stored, with what has been shortened. */
bool small_box_read_job(struct job *job, const struct assignment *assignment,
                        struct problem *problem);

/* Tells the user, if the cut-off was shortened. */
void small_box_remark(struct judgement *remarks, const struct assignment *assignment);
