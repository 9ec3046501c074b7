/* Reading a request's parameters and its JSON. Each function refuses the request when it returns
 * false or NULL. */
#pragma once

#include "server/http/request.h"

/* `known` is NULL-terminated, or NULL for none. */
bool request_allow_parameters(struct request *request, const char *const *known);

/* These leave `value` as it is if the parameter is absent. */
bool request_number(struct request *request, const char *name, double *value);
bool request_id(struct request *request, const char *name, long *value);
bool request_choice(struct request *request, const char *name, const char *const *choices,
                    int *index);

/* Reads `limit`. */
bool request_limit(struct request *request, long *limit);

/* By `format`, or else by Accept. */
bool request_wants_csv(struct request *request, bool *csv);

/* The body as JSON, which the caller releases. */
json_t *request_document(struct request *request);
