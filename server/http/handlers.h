/* The routes' handlers. A route that writes has two.
 *
 * A change runs in a transaction. It refuses the request and returns false, which undoes all that
 * it did, or leaves what it made in the request's subject. An answer runs after the commit, and
 * replies from the subject. A request that repeats an Idempotency-Key gets the answer alone. */
#pragma once

#include "server/http/request.h"

typedef bool change_handler(struct request *request);
typedef void answer_handler(struct request *request);

/* submit.c, validate.c */
change_handler submit_jobs;
answer_handler answer_submission, answer_validation;

/* jobs.c */
change_handler cancel_job, retry_job, extend_job, relabel_job, delete_job;
answer_handler answer_job, answer_given;

/* job_list.c */
answer_handler answer_job_list;

/* selection.c */
change_handler cancel_selection, delete_selection;
answer_handler answer_cancelled, answer_deleted;

/* preview.c. The second deletes the request's preview, if it has one. */
answer_handler answer_preview, preview_end;

/* results.c, work_csv.c, difference.c */
answer_handler answer_result, answer_plots, answer_report, answer_work_csv, answer_difference;

/* scans.c */
change_handler submit_scan, rename_scan, cancel_scan, delete_scan;
answer_handler answer_new_scan, answer_scan, answer_scan_list;

/* tokens.c. The first sets its own reply, since the token is not stored. */
change_handler create_token, revoke_token;
answer_handler answer_new_token, answer_revocation, answer_token_list;

/* leases.c */
answer_handler answer_new_lease, answer_order, answer_renewal, answer_outcome, answer_failure,
    answer_return;

/* events.c, service.c, openapi.c */
answer_handler answer_events, answer_health, answer_status, answer_substances, answer_metrics,
    answer_openapi;

/* dashboard.c */
answer_handler answer_dashboard, answer_examples;

/* Shared by the handlers. Each refuses the request when it returns false. */
bool find_job(struct request *request, struct job_status *status);
bool has_room_for_jobs(struct request *request, const char *owner, long count);
bool are_labels(struct request *request, json_t *labels, const char *const *allowed);

/* Whether the request's intake may be stored as it is. */
bool admit_intake(struct request *request);

/* Feeds the event streams and ends long polls. */
void events_open(void);
void metrics_count_reply(unsigned status);

void lease_routes_open(void);

/* The local workers, and the remote ones that have a task or are waiting for one. */
long workers_connected(void);
