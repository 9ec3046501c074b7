/* Fetches results from the daemon and gives them as the options ask. With --wait, --submit or
 * --jobs among those, it waits for the end first. */
#pragma once

#include "worker/cli/service.h"

void deliver_job(struct service *service, const char *id, const struct arguments *arguments);
void deliver_scan(struct service *service, const char *id, const struct arguments *arguments);
void deliver_batch(struct service *service, const json_t *records,
                   const struct arguments *arguments);
