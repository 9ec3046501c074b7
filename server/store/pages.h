/* A page of the list of jobs. */
#pragma once

#include "server/store/records.h"

/* The verdicts, and "none" for a job without one. NULL-terminated. */
extern const char *const verdict_filters[];

/* NULL and 0 stand for any. */
struct job_filter {
    const char *state, *verdict; /* among job_state_names and verdict_filters */
    const char *tag, *owner;
    const char *search; /* see search.h */
    long scan;
};

enum sort_key { BY_CREATED, BY_NAME, BY_DELTA_F, BY_ERROR, BY_OVERLAP, BY_CPU_SECONDS, SORT_KEYS };
extern const char *const sort_key_names[SORT_KEYS + 1];

/* Equals go by id, and jobs without the value come last either way. */
struct job_order {
    enum sort_key key;
    bool descending;
};

/* A point in an order. It holds the job's value, so it outlasts the job. */
struct place {
    long job;                      /* 0 is before all */
    double figure;                 /* minus infinity for none */
    char name[MAX_NAME_BYTES + 1]; /* in place of the figure; empty for none */
};

struct page_request {
    struct job_filter filter;
    struct job_order order;
    bool fold; /* of each scan only the first match; for BY_CREATED alone */
    struct place after;
    long limit; /* at most MAX_PAGE_SIZE */
};

/* Visits the page's records, and moves `after` to its end, or returns false if it is the last. */
bool pages_visit(struct page_request *page, record_visitor *visit, void *context);
