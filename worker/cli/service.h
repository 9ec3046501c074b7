/* A user's calls to the daemon. Each complains when it fails, and sets the exit status. */
#pragma once

#include "worker/cli/arguments.h"
#include "worker/cli/link.h"

struct service {
    struct link link;
    bool patient; /* a GET rides out a restart of the daemon */
    int status;   /* EXIT_SUCCESS until a call fails */
};

/* Calls `use` with the daemon that the arguments name, and returns the exit status. */
int with_service(int argc, char **argv, void (*use)(struct service *, const struct arguments *));

/* Complains if it fails. Close the link in either case. */
bool service_open(struct service *service, const struct arguments *arguments);

/* The caller frees `call->reply`. */
bool service_call(struct service *service, struct call *call, const char *path);

/* These give the reply's JSON, or NULL. `body` may be NULL. */
json_t *service_call_json(struct service *service, struct call *call, const char *path);
json_t *service_get(struct service *service, const char *path);
json_t *service_post(struct service *service, const char *path, const json_t *body);

/* Submits a job with its files, and gives its record. */
json_t *service_post_form(struct service *service, const json_t *job, char *const *paths,
                          size_t count);

/* Appends NAME=VALUE to a path's query, unless the value is NULL. */
void add_parameter(struct buffer *path, const char *name, const char *value);
