/* A file with a job, a batch or a scan, and the options that change its jobs. */
#pragma once

#include "common/job/job.h"
#include "worker/cli/arguments.h"
#include "worker/cli/help.h"

/* Reads the file and applies the options. Of a saved result, or what validate prints, it gives the
 * job. NULL after a complaint. */
json_t *job_file_read(const char *path, const struct arguments *arguments);

/* The same for a document that is at hand, which it steals. */
json_t *job_file_adapt(json_t *document, const char *path, const struct arguments *arguments);

bool is_scan(json_t *document);
bool is_batch(json_t *document);

/* Checks each job in turn and shows it to `visit`, up to the first that is bad. */
bool job_file_visit(json_t *document, void (*visit)(const struct job *, void *context),
                    void *context, struct problem *problem);

/* The limits among the options, as a new object with a job's names for them. */
json_t *limits_given(const struct arguments *arguments);

/* Likewise the fields of a work job's `system`. */
json_t *work_fields(const struct arguments *arguments);

/* Likewise for any options that are named like their fields. */
json_t *option_fields(const struct arguments *arguments, const struct option_spec *options);
