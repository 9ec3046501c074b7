/* Requests that are held open: long polls, event streams, and those whose jobs are being read.
 *
 * libmicrohttpd neither times a suspended connection out nor sees its client leave, so each has a
 * timer and a watch of its own. Holds may fill three quarters of --max-connections, and one user's
 * half, which always leaves room for other requests. */
#pragma once

#include "server/http/request.h"

/* Any other topic is the id of a job that is awaited. */
enum { TOPIC_EVENTS = 0, TOPIC_TASKS = -1, TOPIC_REST = -2, TOPIC_INTAKE = -3 };

/* `resumed` is called whenever libmicrohttpd needs to run again. */
void holds_open(void (*resumed)(void));

/* False, with the request refused, past a limit. */
bool hold_begin(struct request *request, long topic);

/* Its handler or reader is called again when the topic is woken, the time is up or it is over. */
void hold_suspend(struct request *request, double seconds);
void hold_end(struct request *request);

void holds_wake(long topic);
void holds_wake_latest(long topic); /* just one */
void holds_end_for_token(long token);

/* Ends them all, and any that begin later. */
void holds_close(void);
long holds_count(void);
long holds_count_on(long topic);
